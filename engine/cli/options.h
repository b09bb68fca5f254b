/* The command line, read by tables that --help is made from too. */
#pragma once

#include "plan/plan.h"

typedef struct Option {
    const char *name;       /* "--scene" */
    const char *short_name; /* "-R" or "-FS"; NULL if none */
    const char *value;      /* what it takes, NULL for a flag; "a|b" allows only those */
    const char *implied; /* if not NULL the value is optional, follows `=` unless it is a choice or
                            an N, and defaults to this */
    bool shapes_rerun;   /* the command that reruns a failure repeats it */
    const char *help;
} Option;

typedef struct OptionGroup {
    const char *title;
    const Option *options; /* ends with a NULL name */
} OptionGroup;

typedef struct Given {
    const Option *option;
    const char *value; /* NULL for a flag */
} Given;

/* All zeroes is empty. It borrows the words. */
typedef struct Arguments {
    VEC(Given) options; /* in the order typed */
    VEC(const char *) paths;
    size_t after_dashes; /* how many of the paths followed `--` */
    const char *unknown; /* the word that is no option, if parsing failed for that */
} Arguments;

/* The option that a word starting with `-` spells, or NULL. `*length`, 0 at first, becomes that of
 * the spelling, which a value may follow. */
const Option *option_find(const OptionGroup *const *groups, const char *word, size_t *length);

/* `groups` ends with NULL. False, with the cause in `error`, for bad usage. */
bool arguments_parse(Arguments *arguments, const OptionGroup *const *groups, TextList words,
                     Buffer *error);
void arguments_free(Arguments *arguments);

/* Look-ups go by the long name. The last use, or NULL. */
const Given *arguments_find(const Arguments *arguments, const char *name);
/* The last value, or NULL. */
const char *arguments_value(const Arguments *arguments, const char *name);
