/* A set of names that holds only their hashes. The words of a script can therefore be stored with
 * kept state, though one of them may be a password. */
#pragma once

#include "base/value.h"

/* All zeroes, with an arena, is empty. */
typedef struct NameSet {
    Arena *arena;
    uint64_t *slots; /* 0 in a free one */
    size_t count, capacity;
} NameSet;

/* Returns whether the name is new to the set. */
bool names_add(NameSet *names, const char *name);
/* Adds each word of the text that could name an environment variable. */
void names_add_words(NameSet *names, const char *text, size_t length);
void names_add_all(NameSet *names, const NameSet *others);
bool names_have(const NameSet *names, const char *name);

/* The set as bytes for the store, and back. `packed` may be NULL or damaged. */
const Value *names_pack(Arena *arena, const NameSet *names);
NameSet names_unpack(Arena *arena, const Value *packed);

/* Whether the environment variable differs from one shell or command to the next, so that its value
 * says nothing about what a scene builds. */
bool environment_name_is_volatile(const char *name);
