/* Two parts: variables as a JSON object, and a template, which is taken as text and as JSON. */
#include "fuzz.h"
#include "scenario/text/reference.h"
#include "step/variables/template.h"

#include <string.h>

static void check_template(Arena *arena, const Value *template, const Scope *scope) {
    Fault fault = {0};
    const Value *expanded = template_expand(arena, template, scope, &fault);
    INVARIANT(expanded || (fault.message && *fault.message));
    if (template->kind == VALUE_TEXT && !memmem(template->text, template->length, "${", 2))
        INVARIANT(values_are_same(expanded, template));
    const Value *text = template_expand_text(arena, template, scope, &fault);
    /* A random function may let one expansion fail and the next one pass. */
    INVARIANT(!text || value_is_scalar(text));
    const Value *escaped = template_escape(arena, template);
    INVARIANT(values_are_same(template_expand(arena, escaped, scope, &fault), template));
}

/* Values are data: what a variable holds is never expanded. */
static void check_expanded_once(Arena *arena, const Value *text, const Scope *scope) {
    Fault fault = {0};
    const Value *expanded = template_expand(arena, value_text(arena, "<${held}>"),
                                            scope_set(arena, scope, "held", text), &fault);
    INVARIANT(expanded && expanded->length == text->length + 2);
    INVARIANT(memcmp(expanded->text + 1, text->text, text->length) == 0);
}

static void check_round_trip(Arena *arena, const Value *text) {
    Fault fault = {0};
    const Value *decoded =
        template_expand(arena, value_text(arena, "${base64_decode(base64(held))}"),
                        scope_set(arena, NULL, "held", text), &fault);
    INVARIANT(decoded ? values_are_same(decoded, text) : text->length > VARIABLE_LIMIT / 4);
}

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size) {
    Arena arena = {0};
    Input input = {(const char *)data, size};
    const Value *variables = input_json(&input, &arena);
    const Scope *scope =
        scope_set_all(&arena, NULL, variables && variables->kind == VALUE_MAP ? variables : NULL);
    const Value *text = value_bytes(&arena, input.data, input.length);
    check_template(&arena, text, scope);
    check_expanded_once(&arena, text, scope);
    check_round_trip(&arena, text);
    const Value *structure = input_json(&input, &arena);
    if (structure)
        check_template(&arena, structure, scope);
    arena_free(&arena);
    return 0;
}
