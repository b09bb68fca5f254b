#include "step/check/locate.h"

#include "base/text.h"
#include "base/uses.h"
#include "scenario/path/parse.h"
#include "scenario/text/reference.h"
#include "step/check/matcher.h"

#include <string.h>

typedef struct Resolver {
    Arena *arena;
    const Scope *scope;
    Fault *fault;
    size_t size; /* of all that has been put in */
} Resolver;

static const Value *resolve(void *context, const Value *reference, bool is_in_filter) {
    Resolver *resolver = context;
    const Value *value =
        template_expand(resolver->arena, reference, resolver->scope, resolver->fault);
    if (!value)
        return NULL;
    const Value *text = template_text_of(resolver->arena, value);
    resolver->size += text->length;
    if (resolver->size <= VARIABLE_LIMIT)
        return is_in_filter ? value : text;
    fault_set(resolver->fault, resolver->arena, reference,
              "the expanded path is larger than the limit of %d MiB", VARIABLE_LIMIT_MIB);
    return NULL;
}

bool locate_expand(Arena *arena, const Value *written, const Scope *scope, PathSource *source,
                   Target *target, Fault *fault) {
    if (!path_source_read(arena, written, resolve, &(Resolver){arena, scope, fault, 0}, source))
        return false;
    *target = (Target){.path = source->text, .at = written};
    return true;
}

bool locate_parse(Arena *arena, const PathSource *source, bool is_one_name, const Target *target,
                  Query *query, Fault *fault) {
    if (is_one_name) {
        Segment whole = {.key = source->text, .end = source->length};
        *query = (Query){.text = source->text, .segments = arena_copy(arena, &whole, sizeof whole)};
        return true;
    }
    const char *error = query_parse(arena, source, query);
    return !error || fault_set(fault, arena, target->at, "%s", error);
}

bool locate_follow(Arena *arena, const Query *query, PathStart start, Target *target,
                   Fault *fault) {
    PathOutcome outcome = jsonpath_follow(arena, query, start);
    if (outcome.error)
        return fault_set(fault, arena, target->at, "%s cannot be judged: %s", target->path,
                         outcome.error);
    if (outcome.is_query && target->is_cut)
        return matcher_refuse_cut(arena, target->path, target->at, fault);
    target->value = outcome.value;
    target->is_query = outcome.is_query;
    target->missing = outcome.missing;
    return true;
}

bool locate_within(Arena *arena, const Value *written, const Scope *scope, const Target *root,
                   Target *target, Fault *fault) {
    PathSource source;
    Query query;
    if (!locate_expand(arena, written, scope, &source, target, fault) ||
        !locate_parse(arena, &source, value_get(root->value, source.text), target, &query, fault))
        return false;
    const char *rest = source.text + query.is_standard;
    target->path = arena_format(arena, "%s%s%s", root->path, strchr(".[", *rest) ? "" : ".", rest);
    target->rules = root->rules;
    PathStart start = {.segments = query.segments, .value = root->value, .name = root->path};
    return locate_follow(arena, &query, start, target, fault);
}

bool locate_variable(Arena *arena, const Value *written, const Scope *scope, Target *target,
                     Fault *fault) {
    PathSource source;
    Query query;
    if (!locate_expand(arena, written, scope, &source, target, fault) ||
        !locate_parse(arena, &source, scope_get(scope, source.text), target, &query, fault))
        return false;
    target->rules.ignores_final_newlines = !strpbrk(source.text, "$.[");
    const Segment *first = query.segments;
    const char *name = query.is_standard ? "json" : first->key;
    if (!name || (!query.is_standard && first->is_descendant))
        return fault_set(fault, arena, written, "'%s' does not start with a variable", source.text);
    uses_note_name(name);
    PathStart start = {.segments = query.is_standard ? first : first->next,
                       .value = scope_get(scope, name)};
    Fault undefined = {0};
    if (text_equal(name, "env") && start.segments && !start.segments->next && start.segments->key &&
        segment_is_singular(start.segments)) {
        start = (PathStart){.value = template_look_up(arena, source.text, scope, &undefined)};
    } else if (!start.value) {
        template_look_up(arena, name, scope, &undefined);
        if (query.is_standard)
            return fault_set(fault, arena, written, "%s: %s", source.text, undefined.message);
    }
    start.missing = undefined.message;
    target->is_undefined = !start.value;
    return locate_follow(arena, &query, start, target, fault);
}
