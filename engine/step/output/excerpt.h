/* Turns output and compared values into the masked, bounded text that records keep. */
#pragma once

#include "step/output/secrets.h"
#include "step/value/fault.h"

/* A stream of any length in bounded memory: its first `limit` bytes and its last ones. Start with
 * {.limit = N}, N being at least OUTPUT_TAIL. */
typedef struct Output {
    size_t limit;
    uint64_t total;
    Buffer head;
    Buffer tail; /* the end of what came after `head`: at least OUTPUT_TAIL bytes, or all of it */
} Output;

enum { OUTPUT_TAIL = 128 * 1024, OUTPUT_MATCH_LIMIT = 16 * 1024 * 1024 };

void output_add(Output *output, const char *data, size_t length);
void output_free(Output *output);

/* The first and last `each_end` bytes (at most OUTPUT_TAIL / 2), with a line between them that
 * counts what is left out. Masked, cut between characters, NUL bytes replaced. NULL if empty. */
const char *excerpt_output(Arena *arena, const Secrets *secrets, const Output *output,
                           size_t each_end);
/* The same for text in one piece. */
const char *excerpt_text(Arena *arena, const Secrets *secrets, const char *text, size_t length,
                         size_t each_end);

/* A failed expectation for people. A field is NULL where it does not apply. */
typedef struct Comparison {
    const char *expected; /* with its relation: `"tea"`, `less than 7` */
    const char *actual;
    const char *diff; /* for equality of several lines: lines led by `-`, `+` or a space */
} Comparison;

Comparison excerpt_comparison(Arena *arena, const Secrets *secrets, const Fault *fault);
/* Words a Fault's relation, to stand before the expected value: "not lt" is "not less than ". */
void excerpt_write_relation(Buffer *out, const char *relation);
