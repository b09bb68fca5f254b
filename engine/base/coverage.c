#include "base/coverage.h"

#include "base/json.h"
#include "base/text.h"

#include <string.h>

void coverage_add(Coverage *coverage, const char *document, const char *name, bool is_reached) {
    void **place =
        map_slot(&coverage->places, arena_format(coverage->arena, "%s\n%s", document, name));
    if (!*place) {
        VEC_PUSH(coverage->operations, (CoveredOperation){document, name, false});
        *place = map_number(coverage->operations.count);
    }
    coverage->operations.items[(size_t)*place - 1].is_reached |= is_reached;
}

static void join_list(Coverage *coverage, const Value *entry, const char *key, bool is_reached) {
    const char *document = value_get_text(entry, "document");
    const Value *names = value_get(entry, key);
    for (size_t i = 0; document && names && names->kind == VALUE_LIST && i < names->length; i++)
        if (names->items[i]->kind == VALUE_TEXT)
            coverage_add(coverage, document, names->items[i]->text, is_reached);
}

void coverage_join(Coverage *coverage, const char *json) {
    Buffer error = {0};
    const Value *list = json ? json_parse(coverage->arena, json, strlen(json), &error) : NULL;
    buffer_free(&error);
    for (size_t i = 0; list && list->kind == VALUE_LIST && i < list->length; i++) {
        join_list(coverage, list->items[i], "reached", true);
        join_list(coverage, list->items[i], "not_reached", false);
    }
}

static int by_document_and_name(const void *left, const void *right) {
    const CoveredOperation *one = left;
    const CoveredOperation *other = right;
    int order = strcmp(one->document, other->document);
    return order ? order : strcmp(one->name, other->name);
}

const char *coverage_finish(Coverage *coverage) {
    Arena *arena = coverage->arena;
    CoveredOperation *operations = coverage->operations.items;
    size_t count = coverage->operations.count;
    if (!count)
        return NULL;
    qsort(operations, count, sizeof *operations, by_document_and_name);
    ValueVec documents = {0};
    for (size_t i = 0; i < count;) {
        const char *document = operations[i].document;
        ValueVec reached = {0};
        ValueVec others = {0};
        for (; i < count && text_equal(operations[i].document, document); i++) {
            ValueVec *list = operations[i].is_reached ? &reached : &others;
            VEC_PUSH(*list, value_text(arena, operations[i].name));
        }
        ValueVec entries = {0};
        value_put(arena, &entries, "document", value_text(arena, document));
        value_put(arena, &entries, "reached", value_finish(arena, VALUE_LIST, &reached));
        value_put(arena, &entries, "not_reached", value_finish(arena, VALUE_LIST, &others));
        VEC_PUSH(documents, value_finish(arena, VALUE_MAP, &entries));
    }
    VEC_FREE(coverage->operations);
    map_free(&coverage->places);
    Buffer json = {0};
    json_write(&json, value_finish(arena, VALUE_LIST, &documents));
    return buffer_finish(&json, arena);
}
