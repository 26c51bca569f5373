/* HDF5, which is also the container of MATLAB 7.3 files. */
#ifndef OWNS_FLOWFILE_HDF5_H
#define OWNS_FLOWFILE_HDF5_H

#include "flowfile/reading.h"

#include <H5Ipublic.h>

/* Refuses a file that refers to other files. On success the caller closes *file, and *arrays
 * is the number of its floating-point datasets. */
flowfile_status flowfile_hdf5_open(const char *path, hid_t *file, size_t *arrays,
                                   flowfile_error *error);

/* With `column_major`, dimensions are counted from the last, as MATLAB does. */
flowfile_status flowfile_hdf5_read(flowfile_reading *reading, hid_t file, bool column_major);

#endif
