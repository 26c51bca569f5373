/* The dashboard's files, compiled into the program. */
#ifndef OWNS_DASHBOARD_ASSETS_H
#define OWNS_DASHBOARD_ASSETS_H

#include <stddef.h>

typedef struct {
  const char *path; /* "/" for the page, and "/assets/..." for what it loads */
  const char *content_type;
  const unsigned char *bytes;
  size_t size;
} dashboard_asset;

/* Written by table.cmake. The last row's path is NULL. */
extern const dashboard_asset dashboard_assets[];

/* The asset at exactly this path, or NULL. It lasts as long as the program. */
const dashboard_asset *dashboard_find(const char *path);

#endif
