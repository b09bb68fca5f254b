#include "base/arena.h"

#include "base/buffer.h"

#include <string.h>

enum { FIRST_BLOCK = 1000, LARGEST_BLOCK = 16 << 20, ALIGNMENT = 8 };

typedef struct ArenaBlock {
    struct ArenaBlock *previous;
    size_t grown_to; /* the size of ordinary blocks so far */
} ArenaBlock;

static void *allocate_from_new_block(Arena *arena, size_t size) {
    size_t ordinary = arena->blocks ? arena->blocks->grown_to * 2 : FIRST_BLOCK;
    if (ordinary > LARGEST_BLOCK)
        ordinary = LARGEST_BLOCK;
    size_t room = size > ordinary ? size : ordinary;
    ArenaBlock *block = xcalloc(1, sizeof(ArenaBlock) + room);
    *block = (ArenaBlock){arena->blocks, ordinary};
    arena->blocks = block;
    char *start = (char *)(block + 1);
    if (room - size >= arena->left) {
        arena->next = start + size;
        arena->left = room - size;
    }
    return start;
}

void *arena_alloc(Arena *arena, size_t size) {
    size = (size + ALIGNMENT - 1) & ~(size_t)(ALIGNMENT - 1);
    if (size > arena->left || !arena->next)
        return allocate_from_new_block(arena, size);
    char *start = arena->next;
    arena->next += size;
    arena->left -= size;
    return start;
}

void *arena_copy(Arena *arena, const void *data, size_t size) {
    void *copy = arena_alloc(arena, size);
    return size ? memcpy(copy, data, size) : copy;
}

char *arena_text(Arena *arena, const char *text, size_t length) {
    char *copy = arena_alloc(arena, length + 1);
    return length ? memcpy(copy, text, length) : copy;
}

char *arena_strdup(Arena *arena, const char *text) {
    return text ? arena_text(arena, text, strlen(text)) : NULL;
}

char *arena_format(Arena *arena, const char *format, ...) {
    Buffer text = {0};
    BUFFER_FORMAT_ARGUMENTS(&text, format);
    return buffer_finish(&text, arena);
}

void arena_free(Arena *arena) {
    ArenaBlock *block = arena->blocks;
    *arena = (Arena){0};
    while (block) {
        ArenaBlock *previous = block->previous;
        free(block);
        block = previous;
    }
}
