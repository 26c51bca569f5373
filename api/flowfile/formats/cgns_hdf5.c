/* CGNS in HDF5: each node is a group with a label, and its values are the dataset " data". The
 * CGNS library is not used, since it refuses the files of its later versions. */
#include "flowfile/formats/cgns.h"
#include "flowfile/formats/hdf5.h"

#include <hdf5.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

typedef struct {
  cgns_tree *tree;
  size_t parent, previous;
  int depth;
  flowfile_status status;
} listing;

/* Follows a link within the file. One to another file has been refused already. */
static hid_t open_node(hid_t parent, const char *name) {
  const hid_t group = H5Gopen2(parent, name, H5P_DEFAULT);
  if (group < 0 || H5Lexists(group, " link", H5P_DEFAULT) <= 0) {
    return group;
  }
  const hid_t target = H5Gopen2(group, " link", H5P_DEFAULT);
  H5Gclose(group);
  return target;
}

/* NOLINTNEXTLINE(misc-no-recursion): the depth is bounded */
static hid_t open_by_number(const cgns_tree *tree, size_t node) {
  if (node == 0) {
    return H5Gopen2(*(hid_t *)tree->file, "/", H5P_DEFAULT);
  }
  const hid_t parent = open_by_number(tree, tree->nodes[node].parent);
  const hid_t group = open_node(parent, tree->nodes[node].name);
  H5Gclose(parent);
  return group;
}

static bool load(const cgns_tree *tree, size_t node, double *values) {
  const hid_t group = open_by_number(tree, node);
  const hid_t dataset = H5Dopen2(group, " data", H5P_DEFAULT);
  const bool loaded =
      H5Dread(dataset, H5T_NATIVE_DOUBLE, H5S_ALL, H5S_ALL, H5P_DEFAULT, values) >= 0;
  H5Dclose(dataset);
  H5Gclose(group);
  return loaded;
}

static size_t count_values(hid_t group) {
  if (H5Lexists(group, " data", H5P_DEFAULT) <= 0) {
    return 0;
  }
  const hid_t dataset = H5Dopen2(group, " data", H5P_DEFAULT);
  const hid_t space = H5Dget_space(dataset);
  const hssize_t count = H5Sget_simple_extent_npoints(space);
  H5Sclose(space);
  H5Dclose(dataset);
  return count > 0 ? (size_t)count : 0;
}

static herr_t visit(hid_t parent, const char *name, const H5L_info_t *link, void *user);

/* In the order of their making, if the file has kept it. */
static flowfile_status list_children(cgns_tree *tree, hid_t group, size_t node, int depth) {
  const hid_t properties = H5Gget_create_plist(group);
  unsigned order = 0;
  H5Pget_link_creation_order(properties, &order);
  H5Pclose(properties);
  listing children = {tree, node, .depth = depth + 1};
  const H5_index_t index = order & H5P_CRT_ORDER_TRACKED ? H5_INDEX_CRT_ORDER : H5_INDEX_NAME;
  if (depth < CGNS_MAX_DEPTH && H5Literate(group, index, H5_ITER_INC, NULL, visit, &children) < 0) {
    return FLOWFILE_REFUSE(tree->reading->error, "the CGNS file is damaged");
  }
  return children.status;
}

static herr_t visit(hid_t parent, const char *name, const H5L_info_t *link, void *user) {
  (void)link;
  listing *l = user;
  const hid_t group =
      name[0] != ' ' && strlen(name) < CGNS_NAME_SIZE ? open_node(parent, name) : -1;
  if (group < 0) {
    return 0;
  }
  char label[NAME_SIZE];
  flowfile_hdf5_text(group, "label", label);
  if (cgns_matters(label)) {
    cgns_node node = {.count = count_values(group), .parent = l->parent};
    snprintf(node.name, sizeof node.name, "%s", name);
    snprintf(node.label, sizeof node.label, "%.32s", label);
    const size_t number = l->tree->count;
    l->status = cgns_add_node(l->tree, &node, l->previous);
    l->previous = number;
    if (l->status == FLOWFILE_OK) {
      l->status = list_children(l->tree, group, number, l->depth);
    }
  }
  H5Gclose(group);
  return l->status != FLOWFILE_OK;
}

flowfile_status flowfile_cgns_read_hdf5(flowfile_reading *reading, hid_t file) {
  cgns_tree tree = {reading, &file, .load = load};
  flowfile_status status = cgns_add_node(&tree, &(cgns_node){0}, 0);
  if (status == FLOWFILE_OK) {
    const hid_t root = open_by_number(&tree, 0);
    status = list_children(&tree, root, 0, 0);
    H5Gclose(root);
  }
  if (status == FLOWFILE_OK) {
    status = cgns_read(&tree);
  }
  free(tree.nodes);
  return status;
}
