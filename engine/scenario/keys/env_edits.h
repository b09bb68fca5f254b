/* A step's `env_edits`: a list of `{OPERATION: {NAME: TEXT}}` or `{OPERATION: NAME}`. */
#pragma once

#include "scenario/model/key.h"
#include "scenario/text/reader.h"

extern const KeyTable env_edit_keys;

typedef enum { EDIT_SET, EDIT_UNSET, EDIT_RESET, EDIT_APPEND, EDIT_PREPEND } EditKind;

typedef struct EnvOperation {
    const char *name;
    EditKind kind;
    const char *separator; /* goes between the old value, unless that is empty, and the new */
} EnvOperation;

/* By its name in any style; NULL if there is none. */
const EnvOperation *env_operation_find(const char *name);

static inline bool env_operation_takes_values(const EnvOperation *operation) {
    return operation->kind != EDIT_UNSET && operation->kind != EDIT_RESET;
}

void env_edits_check(const Reader *reader, Entry entry);
