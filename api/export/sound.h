/* A sweep's sound, in its downloads. */
#ifndef OWNS_EXPORT_SOUND_H
#define OWNS_EXPORT_SOUND_H

#include "export/output.h"
#include "sweep/study.h"

/* Adds the combined result's "sound" to the tree, taking it apart as it goes. */
void sound_add_tree(tree_node *root, json_t *sound);

/* A line for each point, mode and frequency of every group; with `overall`, for all frequencies. */
void sound_write_csv(output *out, const sweep_study *study, bool overall);

#endif
