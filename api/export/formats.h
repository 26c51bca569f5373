/* The formats of a download. */
#ifndef OWNS_EXPORT_FORMATS_H
#define OWNS_EXPORT_FORMATS_H

#include "export/export.h"
#include "export/tree.h"

/* A sweep has those before FORMAT_VTK. */
typedef enum { FORMAT_HDF5, FORMAT_MAT, FORMAT_CSV, FORMAT_VTK, FORMAT_TECPLOT } export_format;

/* By export_format, and ended by NULL. */
extern const char *const export_format_names[];

export_type export_format_type(export_format format);

/* Writes the tree, unless it is incomplete. */
api_status export_tree(const tree_node *root, export_format format, const char *path,
                       api_error *error);

#endif
