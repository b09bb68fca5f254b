/* Many allocations with one lifetime. All zeroes is an empty arena. */
#pragma once

#include "base/memory.h"

typedef struct Arena {
    struct ArenaBlock *blocks;
    char *next;
    size_t left;
} Arena;

/* Zeroed, and aligned to 8 bytes. */
void *arena_alloc(Arena *arena, size_t size) __attribute__((returns_nonnull));
void *arena_copy(Arena *arena, const void *data, size_t size) __attribute__((returns_nonnull));
/* A copy of `length` bytes with a NUL after them. */
char *arena_text(Arena *arena, const char *text, size_t length) __attribute__((returns_nonnull));
/* NULL stays NULL. */
char *arena_strdup(Arena *arena, const char *text);
char *arena_format(Arena *arena, const char *format, ...) PRINTF_LIKE(2, 3);
/* Frees everything, and leaves the arena empty and usable. */
void arena_free(Arena *arena);

#define ARENA_NEW(arena, Type) ((Type *)arena_alloc(arena, sizeof(Type)))
#define ARENA_ARRAY(arena, Type, count) ((Type *)arena_alloc(arena, sizeof(Type) * (count)))
/* A copy of a VEC's items. */
#define ARENA_KEEP(arena, vec)                                                                     \
    arena_copy(arena, (vec).items, (vec).count * sizeof(__typeof__(*(vec).items)))
