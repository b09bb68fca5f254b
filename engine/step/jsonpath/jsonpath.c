#include "step/jsonpath/jsonpath.h"

#include "step/jsonpath/select.h"
#include "step/value/path.h"

#include <string.h>

typedef struct Walk {
    Evaluation evaluation;
    const Query *query;
    const char *root_name;
    ValueVec nodes;
    bool is_query;
    const char *missing; /* why a key left no nodes */
    bool is_at_dead_end; /* nothing lies below the last nodes that there were */
    bool has_no_value;   /* the path is missing, even if it is a query */
} Walk;

static const char *name_up_to(const Walk *walk, size_t end) {
    return end ? arena_text(walk->evaluation.arena, walk->query->text, end) : walk->root_name;
}

/* The name or index of a singular segment, as text. */
static const char *key_of(const Walk *walk, const Segment *segment) {
    if (segment->key)
        return segment->key;
    const Selector *selector = segment->selectors;
    return (selector->name ? selector->name
                           : value_integer(walk->evaluation.arena, selector->start))
        ->text;
}

static bool asks_for_name(const Segment *segment) {
    for (const Selector *selector = segment->selectors; selector; selector = selector->next)
        if (selector->kind != SELECT_NAME)
            return false;
    if (!segment->key)
        return true;
    Value key = {
        .kind = VALUE_TEXT, .length = (uint32_t)strlen(segment->key), .text = segment->key};
    return !value_to_integer(&key, &(int64_t){0});
}

static bool has_nothing_below(const Value *value) {
    return value->kind == VALUE_LIST ? !value->length
                                     : value_is_scalar(value) && value->kind != VALUE_TEXT;
}

static bool is_dead_end(const ValueVec *nodes) {
    for (size_t i = 0; i < nodes->count; i++)
        if (!has_nothing_below(nodes->items[i]))
            return false;
    return true;
}

/* A value of which the segment can say nothing, or NULL. Scalars beside structures are passed
 * over, as `count` is in {count: 1, first: {id: 7}} by `*.id`. */
static const Value *find_misfit(const Walk *walk, const Segment *segment) {
    bool refuses_lists = !segment->is_descendant && asks_for_name(segment);
    bool refuses_maps =
        !segment->is_descendant && segment->selectors && segment->selectors->kind == SELECT_SLICE;
    const Value *misfit = NULL;
    bool has_structure = false;
    for (size_t i = 0; i < walk->nodes.count; i++) {
        const Value *node = walk->nodes.items[i];
        bool is_refused = (node->kind == VALUE_LIST && refuses_lists) ||
                          (node->kind == VALUE_MAP && refuses_maps);
        if (is_refused && !has_nothing_below(node))
            return node;
        if (!value_is_scalar(node) && !is_refused)
            has_structure = true;
        else if (node->kind != VALUE_NULL && (!misfit || has_nothing_below(misfit)))
            misfit = node;
    }
    return has_structure ? NULL : misfit;
}

/* RFC 9535 answers these with no match, which `exists: false` would take for proof. */
static const char *find_doubt(const Walk *walk, const Segment *segment) {
    if (walk->missing)
        return segment_is_singular(segment) ? NULL : walk->missing;
    const Value *misfit = find_misfit(walk, segment);
    if (!misfit)
        return NULL;
    const char *advice = misfit->kind == VALUE_LIST  ? "which has no names; add [*] or an index"
                         : misfit->kind == VALUE_MAP ? "which has no slices"
                                                     : "not a list or a mapping";
    return arena_format(walk->evaluation.arena, "%s %s %s, %s", name_up_to(walk, segment->start),
                        walk->is_query ? "matches" : "is", value_describe(misfit), advice);
}

static void follow_segment(Walk *walk, const Segment *segment) {
    Evaluation *evaluation = &walk->evaluation;
    const Value *parent = walk->nodes.count ? walk->nodes.items[0] : NULL;
    const Value *child = parent && !walk->is_query && !segment->is_descendant
                             ? select_plain_key(evaluation, segment, parent)
                             : NULL;
    if (child) {
        walk->nodes.items[0] = child;
        return;
    }
    if (parent)
        walk->is_at_dead_end = is_dead_end(&walk->nodes);
    const char *doubt = walk->query->is_standard ? NULL : find_doubt(walk, segment);
    /* No slip in the path explains a dead end, so there is no doubt. The path is then missing
     * rather than an empty list of matches, which `not` and `length` would accept. */
    if (doubt && walk->is_at_dead_end) {
        walk->has_no_value = true;
        if (parent)
            walk->missing = path_explain_missing(evaluation->arena, name_up_to(walk, segment->end),
                                                 name_up_to(walk, segment->start), parent, "");
        return;
    }
    if (!evaluation->error)
        evaluation->error = doubt;
    select_segment(evaluation, segment, &walk->nodes);
    walk->is_query |= !segment_is_singular(segment);
    if (!parent || walk->nodes.count || !segment_is_singular(segment))
        return;
    const char *name = name_up_to(walk, segment->end);
    walk->missing =
        walk->is_query
            ? arena_format(evaluation->arena, "%s is missing from every match", name)
            : path_explain_missing(evaluation->arena, name, name_up_to(walk, segment->start),
                                   parent, key_of(walk, segment));
}

/* Matches share their parts, so what is made of them later could be far larger than the root. */
static void weigh(Evaluation *evaluation, const Value *value) {
    if (!evaluation_read(evaluation, value) || value_is_scalar(value))
        return;
    size_t slots = value_slot_count(value);
    for (size_t i = 0; i < slots && !evaluation->error; i++)
        weigh(evaluation, value->items[i]);
}

PathOutcome jsonpath_follow(Arena *arena, const Query *query, PathStart start) {
    Walk walk = {.evaluation = {.arena = arena,
                                .root = start.value,
                                .is_standard = query->is_standard,
                                .any_case = start.any_case},
                 .query = query,
                 .root_name = start.name,
                 .missing = start.value ? NULL : start.missing};
    if (start.value)
        VEC_PUSH(walk.nodes, start.value);
    for (const Segment *at = start.segments; at && !walk.evaluation.error && !walk.has_no_value;
         at = at->next)
        follow_segment(&walk, at);
    PathOutcome outcome = {.is_query = walk.is_query && !walk.has_no_value,
                           .missing = walk.missing};
    if (outcome.is_query) {
        outcome.value = value_collection(arena, VALUE_LIST, walk.nodes.items, walk.nodes.count);
        weigh(&walk.evaluation, outcome.value);
        if (!walk.nodes.count && !walk.missing)
            outcome.missing = arena_format(arena, "%s matches nothing", query->text);
    } else if (walk.nodes.count && !walk.has_no_value) {
        outcome.value = walk.nodes.items[0];
    }
    VEC_FREE(walk.nodes);
    regex_free(walk.evaluation.regex);
    return walk.evaluation.error ? (PathOutcome){.error = walk.evaluation.error} : outcome;
}
