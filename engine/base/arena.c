#include "base/arena.h"

#include "base/buffer.h"

#include <stdint.h>
#include <string.h>
#include <sys/mman.h>

enum { FIRST_BLOCK = 1000, HUGE_PAGE = 2 << 20, LARGEST_BLOCK = 16 << 20, ALIGNMENT = 8 };

typedef struct ArenaBlock {
    struct ArenaBlock *previous;
    size_t grown_to; /* the size of ordinary blocks so far */
    size_t mapped;   /* its bytes if it has a mapping of its own; 0 if it is on the heap */
} ArenaBlock;

/* Maps at least `size` bytes as whole huge pages, or returns NULL. A block from the heap begins and
 * ends inside huge pages, and the kernel faults those parts in by 4 KiB at a time. */
static ArenaBlock *map_block(size_t size) {
    size = (size + HUGE_PAGE - 1) / HUGE_PAGE * HUGE_PAGE;
    char *start =
        mmap(NULL, size + HUGE_PAGE, PROT_READ | PROT_WRITE, MAP_PRIVATE | MAP_ANONYMOUS, -1, 0);
    if (start == MAP_FAILED)
        return NULL;
    size_t lead = -(uintptr_t)start % HUGE_PAGE;
    if (lead)
        munmap(start, lead);
    munmap(start + lead + size, HUGE_PAGE - lead);
    ArenaBlock *block = (void *)(start + lead);
    madvise(block, size, MADV_HUGEPAGE);
    block->mapped = size;
    return block;
}

static void *allocate_from_new_block(Arena *arena, size_t size) {
    size_t ordinary = arena->blocks ? arena->blocks->grown_to * 2 : FIRST_BLOCK;
    if (ordinary > LARGEST_BLOCK)
        ordinary = LARGEST_BLOCK;
    size_t room = size > ordinary ? size : ordinary;
    ArenaBlock *block = room >= HUGE_PAGE ? map_block(sizeof(ArenaBlock) + room) : NULL;
    if (block) {
        room = block->mapped - sizeof(ArenaBlock);
        ordinary = ordinary > HUGE_PAGE ? ordinary : HUGE_PAGE;
    } else {
        block = xcalloc(1, sizeof(ArenaBlock) + room);
    }
    block->previous = arena->blocks;
    block->grown_to = ordinary;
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
        if (block->mapped)
            munmap(block, block->mapped);
        else
            free(block);
        block = previous;
    }
}
