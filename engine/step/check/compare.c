/* The matchers that compare a value with an expected one, as a whole or in part. */
#include "base/text.h"
#include "scenario/keys/operands.h"
#include "step/check/mismatch.h"
#include "step/check/tests.h"
#include "step/value/number.h"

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
    if (trial->negations % 2 || trial->is_quiet)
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

/* Outside JSON every scalar but null counts as the text that spells it. */
static Verdict check_texts(Trial *trial, const Target *target, const Value *wanted) {
    const Value *actual = target->value;
    if (!value_is_scalar(wanted) || !wanted->length)
        return needs_kind(trial, target, "text that is not empty");
    if (actual->kind == VALUE_TEXT ||
        (!target->rules.is_typed && value_is_scalar(actual) && actual->kind != VALUE_NULL))
        return HOLDS;
    return needs_value(trial, target, "text");
}

Verdict test_starts_with(Trial *trial, const Target *target, Expected expected) {
    const Value *actual = target->value;
    const Value *wanted = expected.value;
    if (check_texts(trial, target, wanted) == UNDECIDED)
        return UNDECIDED;
    return verdict_of(actual->length >= wanted->length &&
                      memcmp(actual->text, wanted->text, wanted->length) == 0);
}

static bool ends_at(const char *text, size_t end, const Value *wanted) {
    return end >= wanted->length &&
           memcmp(text + end - wanted->length, wanted->text, wanted->length) == 0;
}

Verdict test_ends_with(Trial *trial, const Target *target, Expected expected) {
    const Value *actual = target->value;
    if (check_texts(trial, target, expected.value) == UNDECIDED)
        return UNDECIDED;
    return verdict_of(
        ends_at(actual->text, actual->length, expected.value) ||
        (target->rules.ignores_final_newlines &&
         ends_at(actual->text, text_trim_newlines(actual->text, actual->length), expected.value)));
}

Verdict test_close_to(Trial *trial, const Target *target, Expected expected) {
    Number centre;
    Number within;
    Number actual;
    if (!is_tolerance(expected.value) ||
        !number_read(value_get_option(expected.value, "value"), &centre) ||
        !number_read(value_get_option(expected.value, "within"), &within) || within.sign < 0)
        return needs_kind(trial, target, TOLERANCE_WORDING);
    if (!number_read(target->value, &actual))
        return needs_value(trial, target, "a number");
    bool is_close = false;
    if (!number_check_distance(actual, centre, within, &is_close))
        return undecided(trial, target,
                         arena_format(trial->arena, "the numbers span more than %d decimal places",
                                      NUMBER_MOST_SPAN));
    return verdict_of(is_close);
}
