#include "step/check/text.h"

#include "base/text.h"

#include <string.h>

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
