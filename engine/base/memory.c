#include "base/memory.h"

#include <stdint.h>
#include <stdio.h>
#include <string.h>
#include <sys/mman.h>
#include <unistd.h>

static void *checked(void *block) {
    if (!block) {
        (void)fputs("error: out of memory\n", stderr);
        _exit(2);
    }
    return block;
}

/* Faulting a large block in by 4 KiB pages takes a good part of the time for a large plan. */
static void *in_huge_pages(void *block, size_t size) {
    enum { PAGE = 4096, WORTH_IT = 4 << 20 };
    size_t into_page = (uintptr_t)block % PAGE;
    if (size >= WORTH_IT)
        madvise((char *)block - into_page, size + into_page, MADV_HUGEPAGE);
    return block;
}

void *xmalloc(size_t size) {
    return in_huge_pages(checked(malloc(size ? size : 1)), size);
}

void *xcalloc(size_t count, size_t size) {
    return in_huge_pages(checked(calloc(count ? count : 1, size)), count * size);
}

void *xrealloc(void *block, size_t size) {
    return in_huge_pages(checked(realloc(block, size ? size : 1)), size);
}

char *xstrdup(const char *text) {
    return checked(strdup(text));
}
