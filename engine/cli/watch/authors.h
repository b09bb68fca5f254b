/* Tells a person's changes from what steps write. The kernel does not say who wrote a file, so this
 * goes by their record, and then by whether the file changes again when they run again. */
#pragma once

#include "cli/watch/snapshot.h"

/* All zeroes knows nothing. */
typedef struct Authors {
    Map suspects; /* by a file's path, or by that of the folder of a new file */
    size_t round; /* the caller counts it up as each begins */
    Arena arena;
} Authors;

typedef enum {
    AUTHOR_PERSON, /* as far as is known */
    AUTHOR_STEPS,
    AUTHOR_LIKELY_STEPS,  /* a guess, of which the person is told */
    AUTHOR_STEPS_FROM_NOW /* the file has changed in so many rounds running that it must be they */
} Author;

Author authors_judge_in_round(Authors *authors, const Change *change);
Author authors_judge_when_idle(Authors *authors, const Change *change);
void authors_free(Authors *authors);
