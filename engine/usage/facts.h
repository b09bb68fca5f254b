/* What a build found of files, as it is stored with kept state and compared by a later run. */
#pragma once

#include "usage/project.h"

/* What is compared. The store holds these letters. */
typedef enum {
    FACT_CONTENT = 'f',  /* the file's content, and whether it is executable */
    FACT_GLOB = 'g',     /* the names that the pattern matches */
    FACT_FOLDER = 'd',   /* the names in the folder, less those of outputs */
    FACT_LINK = 'l',     /* where the link leads */
    FACT_PRESENCE = 'm', /* whether the path exists */
    FACT_REPLACED = 'u', /* nothing: the scene replaced an older file, which may be its own */
    FACT_OUTPUT = 'o'    /* nothing: the path is the scene's own */
} FactKind;

/* The state of a path that does not exist. */
#define STATE_ABSENT ""
/* The state of what changed after the build had used it. It equals no present state. */
#define STATE_OUTDATED "outdated"

typedef struct FileFact {
    FactKind kind;
    bool is_learnt;   /* the observer saw it; otherwise a step named it */
    bool may_be_data; /* it stops counting if a run changes it and git does not track it */
    const char *path; /* absolute */
    const char *state;
} FileFact;

typedef VEC(FileFact) FileFacts;

/* Sorts the facts by path, and returns them as one text. */
const Value *facts_pack(Arena *arena, FileFacts *facts);
/* `packed` may be NULL or damaged. The facts borrow its text; the caller frees the vector. */
FileFacts facts_unpack(const Value *packed);

/* The present state for a fact of that kind; NULL, with errno, if it cannot be read. `outputs`
 * holds the paths of the scene's outputs, and may be NULL. */
const char *fact_probe(Project *project, FactKind kind, const char *path, const Map *outputs);
/* Whether two states of FACT_CONTENT differ in more than the executable bit. */
bool fact_contents_differ(const char *one, const char *other);

/* Names the first few changes since the facts were packed; NULL if there is none. */
const char *facts_find_changes(Project *project, const Value *packed);

typedef void DataVisitor(void *context, const FileFact *fact);
/* For the end of a run that relied on the facts. What may be data, has changed meanwhile and is not
 * tracked is visited, and becomes an output. Returns the new facts, or NULL if nothing changes. */
const Value *facts_drop_data(Project *project, const Value *packed, DataVisitor *visit,
                             void *context);

/* The path for people: relative to `folder` if it lies there. A folder's ends with a slash. */
const char *fact_name(Arena *arena, const char *folder, const FileFact *fact);
