/* The files that plugins add to a scene's artifacts. */
#pragma once

#include "run/core/workspace.h"
#include "step/output/secrets.h"
#include "step/value/fault.h"

typedef struct Attachment {
    char *path;
    bool is_text;
} Attachment;

typedef struct Attachments {
    VEC(Attachment) files;
    Workspace *workspace;
    int slot;
    const Secrets *secrets;
    Arena *arena; /* for the paths and faults */
} Attachments;

/* Writes the file, under another name if `name` is taken or unsafe. False with `fault`. */
bool attachments_add(Attachments *attachments, const char *name, const Value *bytes, Fault *fault);
/* Removes the files of all but the first `kept`. */
void attachments_discard(Attachments *attachments, size_t kept);
/* Masks the text attachments again, for secrets that the scene learnt later, and frees the list. */
void attachments_finish(Attachments *attachments);
