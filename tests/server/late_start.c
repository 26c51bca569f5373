/* Preloaded into the program, this stops a job's process just before it asks to die with its
 * parent, as a busy machine might. SIGCONT lets it go on. */
#define _GNU_SOURCE /* syscall */
#include <linux/prctl.h>
#include <signal.h>
#include <stdarg.h>
#include <sys/syscall.h>
#include <unistd.h>

/* The program gives every option that it uses one argument. */
int prctl(int option, ...);
int prctl(int option, ...) {
  va_list arguments;
  va_start(arguments, option);
  const unsigned long value = va_arg(arguments, unsigned long);
  va_end(arguments);
  if (option == PR_SET_PDEATHSIG) {
    raise(SIGSTOP);
  }
  return (int)syscall(SYS_prctl, option, value, 0, 0, 0);
}
