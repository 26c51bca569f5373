#include "assets.h"

#include <string.h>

const dashboard_asset *dashboard_find(const char *path) {
  for (const dashboard_asset *asset = dashboard_assets; asset->path; asset++) {
    if (strcmp(asset->path, path) == 0) {
      return asset;
    }
  }
  return NULL;
}
