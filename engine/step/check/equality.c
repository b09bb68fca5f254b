#include "step/check/equality.h"

#include "base/text.h"
#include "step/value/number.h"

#include <string.h>

Expected expected_part(Expected expected, size_t slot) {
    const Value *part = expected.value->items[slot];
    bool is_from_variable = value_is_scalar(expected.written);
    return (Expected){is_from_variable ? part : expected.written->items[slot], part};
}

static bool same_spelling(Equality rules, const Value *left, const Value *right) {
    size_t left_length = left->length;
    size_t right_length = right->length;
    if (rules.ignores_final_newlines) {
        left_length = text_trim_newlines(left->text, left_length);
        right_length = text_trim_newlines(right->text, right_length);
    }
    return left_length == right_length && memcmp(left->text, right->text, left_length) == 0;
}

static bool same_scalar(Equality rules, const Value *actual, Expected expected) {
    const Value *wanted = expected.value;
    if (actual->kind == VALUE_NULL && wanted->kind == VALUE_NULL)
        return true;
    /* Within a structure, such as a row, the text "null" is no null. */
    if (!rules.ignores_final_newlines &&
        (actual->kind == VALUE_NULL) != (wanted->kind == VALUE_NULL) && actual->length &&
        wanted->length)
        return false;
    bool is_untyped =
        wanted != expected.written && wanted->kind == VALUE_TEXT && actual->kind != VALUE_NULL;
    if (rules.is_typed && actual->kind != wanted->kind && !is_untyped)
        return false;
    Number left;
    Number right;
    if (actual->kind == VALUE_NUMBER && wanted->kind == VALUE_NUMBER &&
        number_read(actual, &left) && number_read(wanted, &right))
        return number_compare(left, right) == 0;
    return same_spelling(rules, actual, wanted);
}

/* Keys mostly come in the same order, which spares a search. */
const Value *equality_entry_like(const Value *map, const Value *other, size_t index) {
    const char *key = value_key_at(other, index)->text;
    bool is_aligned = index < map->length && text_equal(value_key_at(map, index)->text, key);
    return is_aligned ? value_at(map, index) : value_get(map, key);
}

static bool same_entries(Equality rules, const Value *actual, Expected expected) {
    for (size_t i = 0; i < expected.value->length; i++) {
        const Value *entry = equality_entry_like(actual, expected.value, i);
        if (!entry || !equality_holds(rules, entry, expected_part(expected, 2 * i + 1)))
            return false;
    }
    return rules.allows_more_keys || actual->length == expected.value->length;
}

bool equality_holds(Equality rules, const Value *actual, Expected expected) {
    if (value_is_scalar(actual) && value_is_scalar(expected.value))
        return same_scalar(rules, actual, expected);
    if (actual->kind != expected.value->kind)
        return false;
    if (actual->kind == VALUE_MAP)
        return same_entries(rules, actual, expected);
    bool same = actual->length == expected.value->length;
    for (size_t i = 0; same && i < actual->length; i++)
        same = equality_holds(rules, actual->items[i], expected_part(expected, i));
    return same;
}
