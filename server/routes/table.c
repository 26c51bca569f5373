#include "routes/routes.h"

#define PAGE "limit cursor"
#define FILTERS PAGE " owner name since before"
#define JOB_FILTERS FILTERS " state analysis method flow_type flow"

/* Where the document layer checks the parameters, or where they are ignored. */
#define ANY NULL

#define ANYONE ROLE_NONE
#define READER ROLE_READ_ONLY
#define MEMBER ROLE_MEMBER

const http_route route_table[] = {
    {"GET", "/v1/jobs", READER, JOB_FILTERS, .handle = list_items},
    {"POST", "/v1/jobs", MEMBER, "", .handle = submit, .body = BODY_JSON},
    {"GET", "/v1/jobs/{id}", READER, "", .handle = get_item},
    {"DELETE", "/v1/jobs/{id}", MEMBER, "", .handle = delete_item},
    {"POST", "/v1/jobs/{id}/cancel", MEMBER, "", .handle = cancel_item},
    {"GET", "/v1/jobs/{id}/events", READER, "", .handle = follow_item},
    {"GET", "/v1/jobs/{id}/result", READER, "", .handle = get_result},
    {"GET", "/v1/jobs/{id}/field", READER, ANY, .handle = get_field, .heavy = true},
    {"GET", "/v1/jobs/{id}/export", READER, ANY, .handle = get_job_export, .heavy = true},

    {"GET", "/v1/sweeps", READER, JOB_FILTERS, .handle = list_items},
    {"POST", "/v1/sweeps", MEMBER, "", .handle = submit, .body = BODY_JSON},
    {"GET", "/v1/sweeps/{id}", READER, "", .handle = get_item},
    {"DELETE", "/v1/sweeps/{id}", MEMBER, "", .handle = delete_item},
    {"POST", "/v1/sweeps/{id}/cancel", MEMBER, "", .handle = cancel_item},
    {"GET", "/v1/sweeps/{id}/events", READER, "", .handle = follow_item},
    {"GET", "/v1/sweeps/{id}/jobs", READER, PAGE " state", .handle = list_members},
    {"GET", "/v1/sweeps/{id}/result", READER, ANY, .handle = get_sweep_result},
    {"GET", "/v1/sweeps/{id}/export", READER, ANY, .handle = get_sweep_export, .heavy = true},

    {"GET", "/v1/flows", READER, FILTERS, .handle = list_items},
    {"POST", "/v1/flows", MEMBER, ANY, .handle = upload_flow, .body = BODY_FILE, .heavy = true,
     .admit = admit_flow},
    {"GET", "/v1/flows/{id}", READER, "", .handle = get_item},
    {"PATCH", "/v1/flows/{id}", MEMBER, "", .handle = rename_flow, .body = BODY_JSON},
    {"DELETE", "/v1/flows/{id}", MEMBER, "", .handle = delete_item},
    {"GET", "/v1/flows/{id}/preview", READER, "stations points", .handle = preview_flow},

    {"POST", "/v1/check", READER, "", .handle = check_request, .body = BODY_JSON},
    {"GET", "/v1/events", READER, "", .handle = follow_lab},
    {"GET", "/v1/whoami", READER, "", .handle = get_whoami},
    {"GET", "/v1/status", READER, "", .handle = get_status},
    {"GET", "/v1/usage", READER, "", .handle = get_usage},
    {"GET", "/metrics", READER, "", .handle = get_metrics},

    {"GET", "/v1/health", ANYONE, ANY, .handle = get_health},
    {"GET", "/v1/schema", ANYONE, "", .handle = get_schema},
    {"GET", "/v1/examples", ANYONE, "", .handle = get_examples},
    {"GET", "/v1/openapi.json", ANYONE, "", .handle = get_openapi},
    {"GET", "/", ANYONE, ANY, .handle = get_asset},
    {"GET", "/assets/*", ANYONE, ANY, .handle = get_asset},
    {0}};
