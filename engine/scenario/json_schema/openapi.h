/* An OpenAPI 3 document as a list of operations, with every reference followed and every schema of
 * a response compiled. step/json_schema/contract.h holds responses to it. */
#pragma once

#include "scenario/json_schema/compile.h"

typedef struct ApiResponse {
    const char *status;         /* "200", "2XX" or "default" */
    const Value *content;       /* a mapping by media type, or NULL */
    const JsonSchema **schemas; /* in the order of `content`; NULL for a type that has none */
} ApiResponse;

typedef struct ApiOperation {
    const char *method; /* in upper case */
    const char *path;   /* as the document spells it */
    const Value *bases; /* a list of its servers' paths, which may be templates too */
    ApiResponse *responses;
    size_t response_count;
    bool is_reached; /* for the caller to set */
} ApiOperation;

typedef struct OpenApi {
    VEC(ApiOperation) operations;
    const char *problem; /* if set, the document cannot be used */
    Resolver *resolver;
    struct Compiler *compiler;
} OpenApi;

/* The result owns all that it has read, so later changes to the files do not affect it. */
OpenApi openapi_read(const char *folder, const char *file);
void openapi_free(OpenApi *api);
/* Warns of what is wrong with the document that `file` names. */
void openapi_check(const Reader *reader, const Value *file);
