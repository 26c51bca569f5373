#include "runner/messages.h"

#include <errno.h>
#include <sys/socket.h>

bool runner_send(int socket, const void *bytes, size_t size) {
  for (size_t done = 0; done < size;) {
    const ssize_t count = send(socket, (const char *)bytes + done, size - done, MSG_NOSIGNAL);
    if (count < 0 && errno != EINTR) {
      return false;
    }
    done += count > 0 ? (size_t)count : 0;
  }
  return true;
}

bool runner_receive(int socket, void *bytes, size_t size) {
  for (size_t done = 0; done < size;) {
    const ssize_t count = recv(socket, (char *)bytes + done, size - done, 0);
    if (count == 0 || (count < 0 && errno != EINTR)) {
      return false;
    }
    done += count > 0 ? (size_t)count : 0;
  }
  return true;
}
