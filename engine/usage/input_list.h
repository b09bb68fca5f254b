/* The names and hashes of a scene's inputs as one text, so that thousands of them are stored, read
 * and compared as one value. */
#pragma once

#include "base/value.h"

/* The list's key in a fingerprint, and how the subject of a single input begins. */
#define INPUT_LIST_ENTRY "inputs"
#define INPUT_ENTRY "input '"
/* How much of a hash the list holds: 128 bits. */
enum { INPUT_HASH_LENGTH = 32 };

/* All zeroes is empty. */
typedef struct InputList {
    Arena arena;
    VEC(const char *) lines;
} InputList;

void input_list_add(InputList *list, const char *name, const char *hash);
/* The text, which is the same for any order of adding; NULL for no inputs. Frees the list. */
const Value *input_list_finish(InputList *list, Arena *arena);

typedef void InputListVisitor(void *context, const char *subject, const Value *hash);
/* Visits the inputs of such a text, which may be NULL or damaged. */
void input_list_visit(Arena *arena, const Value *text, InputListVisitor *visit, void *context);
