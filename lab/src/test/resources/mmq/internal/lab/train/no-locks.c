/* Preloaded, this makes every request for a file lock fail with the error number ERROR. */
#define _GNU_SOURCE
#include <dlfcn.h>
#include <errno.h>
#include <fcntl.h>
#include <stdarg.h>

typedef int (*control)(int, int, ...);

static int refuse_locks(const char *name, int file, int command, va_list rest) {
  if (command == F_SETLK || command == F_SETLKW) {
    errno = ERROR;
    return -1;
  }
  control real = (control) dlsym(RTLD_NEXT, name);
  return real(file, command, va_arg(rest, void *));
}

int fcntl(int file, int command, ...) {
  va_list rest;
  va_start(rest, command);
  int result = refuse_locks("fcntl", file, command, rest);
  va_end(rest);
  return result;
}

int fcntl64(int file, int command, ...) {
  va_list rest;
  va_start(rest, command);
  int result = refuse_locks("fcntl64", file, command, rest);
  va_end(rest);
  return result;
}
