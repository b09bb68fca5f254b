/* Turns a CTest test into a step: its command, and the rules for its verdict. */
#pragma once

#include "cli/import/import.h"

/* Adds the keys of the step that runs the test. */
void import_step(const Import *import, const Value *test, ValueVec *scene);
/* A value that expands to exactly that text. */
const Value *import_literal(Arena *arena, const char *text);
/* Seconds as a duration, within the range that a time limit can have. */
const Value *import_duration(Arena *arena, double seconds);
/* A mapping of one entry. */
const Value *import_pair(Arena *arena, const char *key, const Value *value);
