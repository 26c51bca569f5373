/* The cells of an unstructured CGNS zone. */
#include "flowfile/formats/cgns.h"

#include <math.h>
#include <stdlib.h>

/* The standard's numbers for the types of elements. */
enum { MIXED = 20, NGON = 22, NFACE = 23, TYPES = 40 };

static const struct {
  unsigned char nodes, dimension;
} shapes[TYPES] = {[2] = {1, 0}, {2, 1},  {3, 1},  {3, 2},  {6, 2},  {4, 2},  {8, 2},  {9, 2},
                   {4, 3},       {10, 3}, {5, 3},  {14, 3}, {6, 3},  {15, 3}, {18, 3}, {8, 3},
                   {20, 3},      {27, 3}, {0, 0},  {13, 3}, {0, 2},  {0, 3},  {4, 1},  {9, 2},
                   {10, 2},      {12, 2}, {16, 2}, {16, 3}, {20, 3}, {21, 3}, {29, 3}, {30, 3},
                   {24, 3},      {38, 3}, {40, 3}, {32, 3}, {56, 3}, {64, 3}};

typedef struct {
  const cgns_tree *tree;
  flowfile_mesh *mesh;
  double dimension;
  size_t cell; /* the next */
} linking;

static flowfile_status damaged(const linking *l) {
  return FLOWFILE_REFUSE(l->tree->reading->error,
                         "the CGNS file's elements are damaged, or do not match its cell data");
}

static bool is_type(double type) { return type >= 2 && type < TYPES; }

/* In a mixed section each element begins with its type. A polygon begins with its number of nodes,
 * unless the section has offsets. */
static flowfile_status link_elements(linking *l, int section_type, const double *nodes,
                                     size_t length, const double *offsets, size_t offset_count) {
  for (size_t at = 0, element = 0; at < length; element++) {
    const double type = section_type == MIXED ? nodes[at++] : section_type;
    double count = is_type(type) ? shapes[(int)type].nodes : 0;
    if (type == NGON) {
      count = element + 1 < offset_count ? offsets[element + 1] - offsets[element] : nodes[at++];
    }
    if (!(count >= 1 && (double)at + count <= (double)length)) {
      return damaged(l);
    }
    const bool is_cell = shapes[(int)type].dimension == l->dimension;
    for (const size_t end = at + (size_t)count; at < end; at++) {
      FLOWFILE_TRY(is_cell ? flowfile_mesh_link(l->mesh, (double)l->cell, nodes[at] - 1)
                           : FLOWFILE_OK);
    }
    l->cell += is_cell;
  }
  return FLOWFILE_OK;
}

static flowfile_status link_section(linking *l, size_t section) {
  const cgns_tree *tree = l->tree;
  double about[2] = {0};
  cgns_numbers(tree, section, about, 2);
  if (about[0] == NFACE) {
    return FLOWFILE_REFUSE(tree->reading->error, "the CGNS file has cell data on polyhedra; export "
                                                 "it at the nodes, or as .vtu");
  }
  const size_t connectivity = cgns_named(tree, section, "ElementConnectivity");
  const size_t starts = cgns_named(tree, section, "ElementStartOffset");
  if (!is_type(about[0]) || !connectivity) {
    return damaged(l);
  }
  double *nodes = NULL;
  double *offsets = NULL;
  flowfile_status status = cgns_fetch(tree, connectivity, &nodes);
  if (status == FLOWFILE_OK && starts) {
    status = cgns_fetch(tree, starts, &offsets);
  }
  if (status == FLOWFILE_OK) {
    status = link_elements(l, (int)about[0], nodes, tree->nodes[connectivity].count, offsets,
                           offsets ? tree->nodes[starts].count : 0);
  }
  free(nodes);
  free(offsets);
  return status;
}

/* Cell data follows the elements' numbers, and the sections may be in any order. Returns the one
 * that comes next after the number *first, and sets that to its own. */
static size_t next_section(const cgns_tree *tree, size_t zone, double *first) {
  size_t best = 0;
  double lowest = INFINITY;
  for (size_t section = cgns_next(tree, zone, 0, "Elements_t"); section;
       section = cgns_next(tree, zone, section, "Elements_t")) {
    double range[2] = {NAN, NAN};
    cgns_numbers(tree, cgns_named(tree, section, "ElementRange"), range, 2);
    if (range[0] > *first && range[0] < lowest) {
      lowest = range[0];
      best = section;
    }
  }
  *first = lowest;
  return best;
}

flowfile_status cgns_connect(const cgns_tree *tree, size_t zone, flowfile_mesh *mesh) {
  double dimensions[2] = {0};
  cgns_numbers(tree, tree->nodes[zone].parent, dimensions, 2);
  linking l = {tree, mesh, dimensions[0], 0};
  double first = 0;
  for (size_t section = next_section(tree, zone, &first); section && l.cell < mesh->cells;
       section = next_section(tree, zone, &first)) {
    FLOWFILE_TRY(link_section(&l, section));
  }
  return l.cell == mesh->cells ? FLOWFILE_OK : damaged(&l);
}
