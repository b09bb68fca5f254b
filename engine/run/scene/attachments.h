/* The files that plugins add to a scene's artifacts. */
#pragma once

#include "run/task.h"
#include "step/variables/template.h"

/* The paths of a scene's text attachments. All zeroes is an empty list. */
typedef VEC(const char *) Attachments;

/* Writes the file, under another name if `name` is taken or unsafe. False with `fault`, which lives
 * in the run's arena. */
bool attachments_add(Task *task, Attachments *attachments, const char *name, const Value *bytes,
                     Fault *fault);
/* Masks the text attachments again, for secrets that the scene learnt later, and frees the list. */
void attachments_finish(Attachments *attachments, const Secrets *secrets);
