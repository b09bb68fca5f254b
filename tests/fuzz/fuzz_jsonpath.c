/* Any text as a path, with a value for the variables of its filters, on any JSON. */
#include "fuzz.h"
#include "scenario/path/parse.h"
#include "step/jsonpath/jsonpath.h"
#include "step/value/path.h"

#include <string.h>

static const Value *resolve(void *context, const Value *reference, bool is_in_filter) {
    (void)reference;
    return is_in_filter ? *(const Value **)context : NULL;
}

static void follow(Arena *arena, const Query *query, const Value *root) {
    PathStart start = {.segments = query->segments, .value = root, .name = "the root"};
    PathOutcome outcome = jsonpath_follow(arena, query, start);
    INVARIANT(outcome.error ? !outcome.value : outcome.value || outcome.missing);
    INVARIANT(!outcome.is_query || (outcome.value && outcome.value->kind == VALUE_LIST));
    if (outcome.error || query->is_standard) {
        INVARIANT(outcome.error || outcome.is_query != segments_are_singular(query->segments));
        return;
    }
    /* Plain keys that lead to a value mean the same in a check as they do in ${...}. */
    Path path;
    const Value *plain = path_parse(arena, query->text, &path)
                             ? path_follow(arena, &path, 0, root, false, &(const char *){0})
                             : NULL;
    INVARIANT(!plain || plain == outcome.value || strchr(query->text, '['));
}

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size) {
    Arena arena = {0};
    Input input = {(const char *)data, size};
    Input text = input_part(&input);
    const Value *root = input_json(&input, &arena);
    const Value *variable = input_json(&input, &arena);
    PathSource source;
    Query query;
    if (path_source_read(&arena, value_bytes(&arena, text.data, text.length), resolve, &variable,
                         &source) &&
        !query_parse(&arena, &source, &query) && root)
        follow(&arena, &query, root);
    arena_free(&arena);
    return 0;
}
