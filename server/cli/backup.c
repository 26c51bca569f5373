/* `owns backup` and `owns restore`. */
#include "cli/commands.h"
#include "cli/flags.h"
#include "store/store.h"

#include <stdlib.h>

int backup_command(int argc, char **argv) {
  const char *data = NULL;
  const char *destination = NULL;
  const flag flags[] = {flag_data_directory(&data), {0}};
  const command_syntax syntax = {
      "backup DESTINATION [FLAGS]",
      "Copies the data directory as it is at one instant, whether or not a daemon is using it.\n"
      "DESTINATION is a new or empty directory.",
      flags, .operand = &destination};
  const int status = flags_parse(&syntax, argc, argv);
  if (status != FLAGS_PARSED) {
    return status;
  }
  problem why;
  data_store *store = store_open(data, STORE_BACK_UP, &why);
  const bool copied = store && store_backup(store, destination, &why);
  store_close(store);
  return copied ? EXIT_SUCCESS : complain(EXIT_FAILURE, "%s", why.detail);
}

int restore_command(int argc, char **argv) {
  const char *data = NULL;
  const char *backup = NULL;
  const flag flags[] = {flag_data_directory(&data), {0}};
  const command_syntax syntax = {
      "restore BACKUP [FLAGS]",
      "Checks a backup, and copies it into the data directory, which must be new or empty.", flags,
      .operand = &backup};
  const int status = flags_parse(&syntax, argc, argv);
  if (status != FLAGS_PARSED) {
    return status;
  }
  problem why;
  return store_restore(backup, data, &why) ? EXIT_SUCCESS
                                           : complain(EXIT_FAILURE, "%s", why.detail);
}
