/* What all fuzz targets share. */
#pragma once

#include "base/value.h"

/* Each fuzz_*.c defines it; libFuzzer or replay.c calls it. */
int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size);

/* Unlike assert, it holds in every kind of build. */
#define INVARIANT(condition)                                                                       \
    ((condition) ? (void)0 : invariant_broken(#condition, __FILE__, __LINE__))
_Noreturn void invariant_broken(const char *condition, const char *file, int line);

/* What is left of an input. */
typedef struct Input {
    const char *data;
    size_t length;
} Input;

/* Takes all up to the next form feed, which parts an input while leaving it readable. */
Input input_part(Input *input);
/* Takes a byte as a number below `count`; 0 once the input is used up. */
size_t input_choice(Input *input, size_t count);
/* Takes a byte, and is true about once in `count` times; false once the input is used up. */
bool input_once_in(Input *input, size_t count);
/* Takes a part as JSON; NULL if it is none. What parses must survive being written and read. */
const Value *input_json(Input *input, Arena *arena);

/* Whether kinds and spellings are the same throughout. NULL is the same as NULL only. */
bool values_are_same(const Value *left, const Value *right);
/* The value after encoding and decoding, which must change nothing. */
const Value *value_after_storing(Arena *arena, const Value *value);
