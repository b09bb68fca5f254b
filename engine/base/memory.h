/* Heap allocation that never returns NULL, and growable arrays. */
#pragma once

#include <stddef.h>
#include <stdlib.h>

#define COUNT_OF(array) (sizeof(array) / sizeof((array)[0]))
#define PRINTF_LIKE(format_at, first_at) __attribute__((format(printf, format_at, first_at)))

/* Out of memory ends the program with a message; the journal covers what it owed. */
void *xmalloc(size_t size) __attribute__((returns_nonnull));
void *xcalloc(size_t count, size_t size) __attribute__((returns_nonnull));
void *xrealloc(void *block, size_t size) __attribute__((returns_nonnull));
char *xstrdup(const char *text) __attribute__((returns_nonnull));

/* A growable array on the heap. All zeroes is empty. VEC_PUSH may move `items`. */
#define VEC(Type)                                                                                  \
    struct {                                                                                       \
        Type *items; /* NOLINT(bugprone-macro-parentheses) */                                      \
        size_t count;                                                                              \
        size_t capacity;                                                                           \
    }

#define VEC_PUSH(vec, ...)                                                                         \
    ((vec).items = vec_make_room((vec).items, (vec).count, &(vec).capacity,                        \
                                 sizeof(__typeof__(*(vec).items))),                                \
     (vec).items[(vec).count] = (__VA_ARGS__), (void)(vec).count++)
#define VEC_LAST(vec) ((vec).items[(vec).count - 1])
#define VEC_POP(vec) ((vec).items[--(vec).count])
#define VEC_FREE(vec)                                                                              \
    (free((void *)(vec).items), (vec).items = NULL, (void)((vec).count = (vec).capacity = 0))

/* For VEC_PUSH: returns `items` with room for one more. */
static inline void *vec_make_room(void *items, size_t count, size_t *capacity, size_t size) {
    if (items && count < *capacity)
        return items;
    *capacity = *capacity ? *capacity * 2 : 8;
    return xrealloc(items, *capacity * size);
}
