#include "step/jsonpath/select.h"

#include "step/jsonpath/filter.h"
#include "step/value/path.h"

#include <string.h>

static size_t child_count(const Value *value) {
    return value_is_scalar(value) ? 0 : value->length;
}

static const Value *child_at(const Value *parent, size_t index) {
    return parent->kind == VALUE_MAP ? value_at(parent, index) : parent->items[index];
}

static void add_match(Evaluation *evaluation, const Value *value, ValueVec *out) {
    if (out->count == EVALUATION_MAX_MATCHES)
        evaluation->error = "the query has too many matches";
    if (value && evaluation_spend(evaluation, 1))
        VEC_PUSH(*out, value);
}

const Value *select_member(Evaluation *evaluation, const Value *map, const Value *name) {
    for (size_t i = 0; map->kind == VALUE_MAP && i < map->length; i++) {
        const Value *key = value_key_at(map, i);
        if (key->length != name->length)
            evaluation_spend(evaluation, 1);
        else if (evaluation_read(evaluation, key) && !memcmp(key->text, name->text, key->length))
            return value_at(map, i);
    }
    return NULL;
}

static const Value *select_key(Evaluation *evaluation, const char *key, const Value *parent,
                               bool any_case) {
    size_t steps = strlen(key) / EVALUATION_BYTES_PER_STEP;
    if (!evaluation_spend(evaluation, steps + (parent->kind == VALUE_MAP ? parent->length : 1)))
        return NULL;
    return path_child(parent, key, any_case);
}

const Value *select_plain_key(Evaluation *evaluation, const Segment *segment, const Value *parent) {
    return segment->key ? select_key(evaluation, segment->key, parent, evaluation->any_case) : NULL;
}

/* Counts a negative index from the end, and keeps the result from `lowest` to `highest`. */
static int64_t clamp_index(int64_t index, int64_t length, int64_t lowest, int64_t highest) {
    index += index < 0 ? length : 0;
    return index < lowest ? lowest : index > highest ? highest : index;
}

static void select_slice(Evaluation *evaluation, const Selector *slice, const Value *list,
                         ValueVec *out) {
    int64_t length = list->length;
    bool is_forward = slice->step > 0;
    int64_t lowest = is_forward ? 0 : -1;
    int64_t highest = lowest + length;
    int64_t at = is_forward ? lowest : highest;
    int64_t end = is_forward ? highest : lowest;
    if (slice->has_start)
        at = clamp_index(slice->start, length, lowest, highest);
    if (slice->has_end)
        end = clamp_index(slice->end, length, lowest, highest);
    for (; slice->step && (is_forward ? at < end : at > end); at += slice->step)
        add_match(evaluation, list->items[at], out);
}

static void apply_selector(Evaluation *evaluation, const Selector *selector, const Value *parent,
                           ValueVec *out) {
    if (selector->kind == SELECT_NAME) {
        add_match(evaluation, select_member(evaluation, parent, selector->name), out);
    } else if (selector->kind == SELECT_KEY) {
        add_match(evaluation, select_key(evaluation, selector->name->text, parent, false), out);
    } else if (selector->kind == SELECT_ALL || selector->kind == SELECT_FILTER) {
        for (size_t i = 0; i < child_count(parent) && !evaluation->error; i++)
            if (!selector->filter ||
                filter_holds(evaluation, selector->filter, child_at(parent, i)))
                add_match(evaluation, child_at(parent, i), out);
    } else if (parent->kind == VALUE_LIST && selector->kind == SELECT_SLICE) {
        select_slice(evaluation, selector, parent, out);
    } else if (parent->kind == VALUE_LIST) {
        int64_t index = clamp_index(selector->start, parent->length, -1, parent->length);
        if (index >= 0 && index < parent->length)
            add_match(evaluation, parent->items[index], out);
    }
}

static void apply_segment(Evaluation *evaluation, const Segment *segment, const Value *parent,
                          ValueVec *out) {
    const Selector *selector = segment->selectors;
    /* Among many values, `*` is the wildcard even for one that has such a key. */
    bool is_key = !selector || (!selector->next && selector->kind <= SELECT_KEY);
    const Value *child = is_key ? select_plain_key(evaluation, segment, parent) : NULL;
    add_match(evaluation, child, out);
    for (; !child && selector && evaluation_spend(evaluation, 1); selector = selector->next)
        apply_selector(evaluation, selector, parent, out);
    for (size_t i = 0; segment->is_descendant && i < child_count(parent) && !evaluation->error; i++)
        apply_segment(evaluation, segment, child_at(parent, i), out);
}

void select_segment(Evaluation *evaluation, const Segment *segment, ValueVec *nodes) {
    ValueVec selected = {0};
    for (size_t i = 0; i < nodes->count && !evaluation->error; i++)
        apply_segment(evaluation, segment, nodes->items[i], &selected);
    VEC_FREE(*nodes);
    *nodes = selected;
}

ValueVec select_all(Evaluation *evaluation, const Segment *segments, const Value *start) {
    ValueVec nodes = {0};
    VEC_PUSH(nodes, start);
    for (const Segment *segment = segments; segment && nodes.count; segment = segment->next)
        select_segment(evaluation, segment, &nodes);
    return nodes;
}
