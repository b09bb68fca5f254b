/* The parts of `insdog import ctest`: CTest's listing -> a scenario as a value -> YAML text. */
#pragma once

#include "cli/command.h"

typedef struct Import {
    Invocation *call;
    const char *build;           /* the build folder's absolute path */
    const char *config;          /* what -C names, or NULL */
    const char *default_timeout; /* in seconds, if the project sets one; else NULL */
    const Value *tests;          /* CTest's list: mappings of name, command and properties */
} Import;

/* import.c */
void import_warn(const Import *import, const char *format, ...) PRINTF_LIKE(2, 3);

/* import/listing.c: sets `tests` and `default_timeout`. False after reporting an error. */
bool import_list_tests(Import *import);
/* A test's property, or NULL. */
const Value *ctest_property(const Value *test, const char *name);
const char *ctest_property_text(const Value *test, const char *name);
bool ctest_property_is_on(const Value *test, const char *name);
/* A property that is a list of texts; an empty list if the test lacks it. */
NameList ctest_property_list(const Value *test, const char *name);

/* import/scenario.c */
const Value *import_scenario(const Import *import);

/* import/step.c: adds the keys of the step that runs the test. */
void import_step(const Import *import, const Value *test, ValueVec *scene);
/* A value that expands to exactly that text. */
const Value *import_literal(Arena *arena, const char *text);
/* A mapping of one entry. */
const Value *import_pair(Arena *arena, const char *key, const Value *value);

/* import/environment.c: adds `env` and `env_edits` if the test needs them. Returns its first
 * modification that is not valid, or NULL. */
const char *import_environment(Arena *arena, const Value *test, ValueVec *step);

/* import/regex.c: adds the PCRE2 form of a pattern in CMake's dialect, and sets `*has_dot` if it
 * needs (?s) before it. Returns why CMake refuses the pattern, having added nothing, or NULL. */
const char *import_regex(Buffer *out, const char *pattern, bool *has_dot);

/* import/yaml.c: false if the value cannot be written. */
bool import_write_yaml(Buffer *out, const Value *document);
