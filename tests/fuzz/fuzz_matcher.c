/* Three parts: a command's output, rules as a JSON object (for `expect`, `assert` and `capture`
 * alike), and a path. */
#include "fuzz.h"
#include "step/check/judge.h"
#include "step/check/matcher.h"
#include "step/output/diff.h"
#include "step/value/path.h"

#include <string.h>

/* A path with each key in quotes means the same. */
static void check_path(Arena *arena, const char *text, const Value *root) {
    Path path;
    if (!path_parse(arena, text, &path))
        return;
    INVARIANT(path.count && path.segments[path.count - 1].end == strlen(text));
    Buffer quoted = {0};
    for (size_t i = 0; i < path.count; i++) {
        buffer_add_text(&quoted, "[\"");
        for (const char *at = path.segments[i].key; *at; at++)
            buffer_format(&quoted, "%s%c", strchr("\"\\", *at) ? "\\" : "", *at);
        buffer_add_text(&quoted, "\"]");
    }
    Path again;
    INVARIANT(path_parse(arena, buffer_finish(&quoted, arena), &again));
    INVARIANT(again.count == path.count);
    for (size_t i = 0; i < path.count; i++)
        INVARIANT(strcmp(again.segments[i].key, path.segments[i].key) == 0);
    const char *missing = NULL;
    INVARIANT(!root || path_follow(arena, &path, 0, root, true, &missing) || missing);
}

static const Value *entry(Arena *arena, const char *key, const Value *value) {
    return value_collection(arena, VALUE_MAP, (const Value *[]){value_text(arena, key), value}, 2);
}

static void check_fault(Arena *arena, const Fault *fault) {
    INVARIANT(fault->message && *fault->message);
    if (!fault->expected || !fault->actual)
        return;
    Buffer diff = {0};
    diff_write(&diff, template_text_of(arena, fault->expected)->text,
               template_text_of(arena, fault->actual)->text);
    buffer_free(&diff);
}

/* A value equals itself, and an expectation never holds together with its negation. */
static void check_matchers(Arena *arena, const Value *value, const Value *rules) {
    Target target = {.path = "json", .at = value, .value = value, .rules.is_typed = true};
    Fault fault = {0};
    const Value *itself = entry(arena, "equals", template_escape(arena, value));
    INVARIANT(matcher_check(arena, &target, itself, NULL, NULL, &fault));
    for (size_t i = 0; i < rules->length; i++) {
        bool holds = matcher_check(arena, &target, value_at(rules, i), NULL, NULL, &fault);
        bool is_decided = holds || fault_is_mismatch(&fault);
        const Value *negation = entry(arena, "not", value_at(rules, i));
        INVARIANT(!matcher_check(arena, &target, negation, NULL, NULL, &fault) ||
                  (is_decided && !holds));
    }
}

static void check_judge(Arena *arena, const Value *output, const Value *rules) {
    Subject subject = {.fields = entry(arena, "stdout", output)};
    const Scope *scope = scope_set_all(arena, NULL, subject.fields);
    Fault faults[4] = {0};
    ValueVec captured = {0};
    if (!judge_expect(arena, rules, &subject, scope, &faults[0]))
        check_fault(arena, &faults[0]);
    if (!judge_variables(arena, rules, scope, NULL, &faults[1]))
        check_fault(arena, &faults[1]);
    if (judge_capture(arena, rules, &subject, scope, &captured, &faults[2]))
        INVARIANT(captured.count == 2 * (size_t)rules->length);
    else
        check_fault(arena, &faults[2]);
    if (!judge_export_lines(arena, output->text, output->length, &captured, &faults[3]))
        check_fault(arena, &faults[3]);
    VEC_FREE(captured);
}

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size) {
    Arena arena = {0};
    Input input = {(const char *)data, size};
    Input output = input_part(&input);
    const Value *text = value_bytes(&arena, output.data, output.length);
    const Value *json = input_json(&output, &arena);
    const Value *rules = input_json(&input, &arena);
    if (rules && rules->kind == VALUE_MAP) {
        check_judge(&arena, text, rules);
        if (json)
            check_matchers(&arena, json, rules);
    }
    check_path(&arena, arena_text(&arena, input.data, input.length), json);
    arena_free(&arena);
    return 0;
}
