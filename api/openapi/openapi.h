/* The service's OpenAPI 3.1 description. */
#ifndef OWNS_OPENAPI_OPENAPI_H
#define OWNS_OPENAPI_OPENAPI_H

#include <jansson.h>

/* A new reference, or NULL without memory. */
json_t *openapi_document(void);

#endif
