#include "step/check/compare.h"

#include "step/check/differences.h"

#include <string.h>

static bool is_filled_structure(const Value *value) {
    return !value_is_scalar(value) && value->length;
}

static bool is_plain_scalar(const Value *value) {
    return value_is_scalar(value) && value->kind != VALUE_NULL;
}

/* Fails, unless the two are of kinds that are never equal and a pass could come of that. */
static Verdict judge_unequal(Trial *trial, const Target *target, const Value *wanted) {
    if (target->is_query && wanted->kind != VALUE_LIST)
        return undecided(trial, target,
                         "a query gives a list of matches; compare it with a list, or use "
                         "'any_item' or 'every_item'");
    bool is_output = target->rules.ignores_final_newlines;
    if (!is_filled_structure(wanted) || !is_plain_scalar(target->value) ||
        !(trial->negations || is_output))
        return FAILS;
    return undecided(
        trial, target,
        arena_format(trial->arena,
                     "%s cannot be compared with %s; %sfor several values use 'one_of'",
                     value_describe(target->value), value_describe(wanted),
                     wanted->kind == VALUE_MAP ? "check the matcher's name, and " : ""));
}

static Verdict fail_with_differences(Trial *trial, const Target *target, Equality rules,
                                     Expected expected) {
    if (trial->negations % 2)
        return FAILS;
    Buffer message = {0};
    const char *root =
        target->is_query ? arena_format(trial->arena, "(%s)", target->path) : target->path;
    differences_write(&message, root, rules, target->value, expected);
    if (message.length)
        trial->fault->message = buffer_finish(&message, trial->arena);
    return FAILS;
}

Verdict test_equals(Trial *trial, const Target *target, Expected expected) {
    if (equality_holds(target->rules, target->value, expected))
        return HOLDS;
    if (!value_is_scalar(target->value) && target->value->kind == expected.value->kind)
        return fail_with_differences(trial, target, target->rules, expected);
    return judge_unequal(trial, target, expected.value);
}

Verdict test_one_of(Trial *trial, const Target *target, Expected expected) {
    if (expected.value->kind != VALUE_LIST)
        return needs_kind(trial, target, "a list");
    for (size_t i = 0; i < expected.value->length; i++)
        if (equality_holds(target->rules, target->value, expected_part(expected, i)))
            return HOLDS;
    for (size_t i = 0; i < expected.value->length; i++)
        if (judge_unequal(trial, target, expected.value->items[i]) == UNDECIDED)
            return UNDECIDED;
    return FAILS;
}

static Verdict list_contains(Trial *trial, const Target *target, Equality rules,
                             Expected expected) {
    const Value *list = target->value;
    size_t scalars = 0;
    size_t lists = 0;
    for (size_t i = 0; i < list->length; i++) {
        if (equality_holds(rules, list->items[i], expected))
            return HOLDS;
        scalars += is_plain_scalar(list->items[i]);
        lists += list->items[i]->kind == VALUE_LIST;
    }
    if (!trial->negations)
        return FAILS;
    if (scalars && scalars == list->length && is_filled_structure(expected.value))
        return undecided(trial, target,
                         "'contains' looks for one item, and no item is a list or a mapping; use "
                         "'any_item' with 'one_of' or another matcher");
    if (lists && target->is_query && is_plain_scalar(expected.value))
        return undecided(trial, target,
                         "'contains' does not look inside matches that are lists; put it under "
                         "'any_item'");
    return FAILS;
}

Verdict test_contains(Trial *trial, const Target *target, Expected expected) {
    const Value *actual = target->value;
    const Value *wanted = expected.value;
    Equality subset = target->rules;
    subset.allows_more_keys = true;
    if (actual->kind == VALUE_LIST)
        return list_contains(trial, target, subset, expected);
    if (actual->kind == VALUE_MAP && wanted->kind == VALUE_MAP)
        return equality_holds(subset, actual, expected)
                   ? HOLDS
                   : fail_with_differences(trial, target, subset, expected);
    if (!value_is_scalar(wanted))
        return needs_kind(trial, target,
                          actual->kind == VALUE_MAP ? "a key or a mapping here" : "text here");
    if (actual->kind == VALUE_MAP)
        return verdict_of(value_get(actual, wanted->text));
    return verdict_of(actual->kind != VALUE_NULL &&
                      memmem(actual->text, actual->length, wanted->text, wanted->length));
}
