/* HDF5, which is also the container of netCDF-4, MATLAB 7.3 and most CGNS files. */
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

/* An attribute that is one short string; otherwise empty text. */
void flowfile_hdf5_text(hid_t object, const char *name, char text[NAME_SIZE]);

/* cgns_hdf5.c */
flowfile_status flowfile_cgns_read_hdf5(flowfile_reading *reading, hid_t file);

#endif
