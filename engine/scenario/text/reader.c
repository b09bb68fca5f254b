#include "scenario/text/reader.h"

bool reader_count_nodes(const Reader *reader, const Value *place, size_t *total, size_t count) {
    if (*total <= LIMIT_NODES && *total + count > LIMIT_NODES)
        READER_ERROR(reader, place,
                     "more than the limit of 10,000,000 nodes after aliases and includes");
    *total += count;
    return *total <= LIMIT_NODES;
}

size_t reader_suggestion_budget(const Reader *reader, size_t count) {
    enum { MOST_COMPARISONS = 2000000 };
    const Diagnostics *diagnostics = reader->diagnostics;
    bool is_spent =
        diagnostics_are_full(diagnostics) || diagnostics->list.count * count > MOST_COMPARISONS;
    return is_spent ? 0 : count;
}

const char *reader_hint(const Reader *reader, const char *nearest) {
    return nearest ? arena_format(reader->arena, "; did you mean '%s'?", nearest) : "";
}

void report_duplicate_key(const Reader *reader, const Value *key, const Value *first) {
    READER_ERROR(reader, key, "duplicate key '%s'; it is first given at %s:%u:%u", key->text,
                 reader->source->path, first->line, first->column);
}
