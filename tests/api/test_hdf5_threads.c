/* Many builds of HDF5 are not thread-safe, so no two threads may have a file open in it at once.
 * The linker puts the two wrappers here between the export and the library. */
#include "export/tree.h"

#include <hdf5.h>
#include <pthread.h>
#include <setjmp.h>
#include <stdarg.h>
#include <stdatomic.h>
#include <stdint.h>
#include <stdio.h>
#include <time.h>

#include <cmocka.h>

enum { THREADS = 4 };

static atomic_int opened, inside, overlaps;

hid_t real_create(const char *, unsigned, hid_t, hid_t) __asm__("__real_H5Fcreate");
hid_t watch_create(const char *, unsigned, hid_t, hid_t) __asm__("__wrap_H5Fcreate");
herr_t real_close(hid_t) __asm__("__real_H5Fclose");
herr_t watch_close(hid_t) __asm__("__wrap_H5Fclose");

hid_t watch_create(const char *path, unsigned flags, hid_t creation, hid_t access) {
  opened++;
  overlaps += inside++ > 0;
  nanosleep(&(struct timespec){.tv_nsec = 50000000}, NULL); /* time for another to come in */
  return real_create(path, flags, creation, access);
}

herr_t watch_close(hid_t file) {
  const herr_t status = real_close(file);
  inside--;
  return status;
}

typedef struct {
  pthread_t thread;
  char path[32];
  api_status status;
} download;

static void *write_one(void *user) {
  download *self = user;
  tree_node root = {0};
  tree_text(&root, "name", self->path);
  api_error error;
  self->status = write_hdf5(&root, self->path, &error);
  tree_clear(&root);
  return NULL;
}

static void downloads_take_turns_in_the_library(void **state) {
  (void)state;
  download downloads[THREADS];
  for (int k = 0; k < THREADS; k++) {
    snprintf(downloads[k].path, sizeof downloads[k].path, "download-%d.h5", k);
    assert_int_equal(pthread_create(&downloads[k].thread, NULL, write_one, &downloads[k]), 0);
  }
  for (int k = 0; k < THREADS; k++) {
    pthread_join(downloads[k].thread, NULL);
    assert_int_equal(downloads[k].status, API_OK);
    assert_int_equal(remove(downloads[k].path), 0);
  }
  assert_int_equal(opened, THREADS);
  assert_int_equal(overlaps, 0);
}

int main(void) {
  const struct CMUnitTest tests[] = {cmocka_unit_test(downloads_take_turns_in_the_library)};
  return cmocka_run_group_tests(tests, NULL, NULL);
}
