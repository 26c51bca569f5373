/* Tabulated mean flows. */
#ifndef OWNS_FLOW_UPLOAD_H
#define OWNS_FLOW_UPLOAD_H

#include "flow/flow.h"

extern const owns_flow_kind owns_flow_upload;

#endif
