#include "scenario/keys/operands.h"

#include "base/text.h"
#include "scenario/keys/expect.h"
#include "scenario/keys/keys.h"
#include "scenario/keys/matchers.h"

bool is_matcher_name(const char *key) {
    return keys_find(&matcher_keys, key) < matcher_keys.count;
}

ExpectedForm expected_form(const Value *written) {
    if (written->kind != VALUE_MAP || !written->length)
        return EXPECTED_DATA;
    bool has_reserved = false;
    bool has_other = false;
    for (size_t i = 0; i < written->length; i++) {
        size_t index = keys_find(&matcher_keys, value_key_at(written, i)->text);
        has_reserved |= index < RESERVED_MATCHER_COUNT;
        has_other |= index == matcher_keys.count;
    }
    if (has_other)
        return has_reserved ? EXPECTED_MISTAKE : EXPECTED_DATA;
    return has_reserved ? EXPECTED_MATCHERS : EXPECTED_MATCHERS_OR_DATA;
}

bool is_item_entries(const Value *written) {
    for (size_t i = 0; written->kind == VALUE_MAP && i < written->length; i++)
        if (!is_matcher_name(value_key_at(written, i)->text))
            return true;
    return false;
}

TypeName type_name_find(const Value *operand) {
    static const char *const names[TYPE_COUNT] = {
        "string", "number", "integer", "boolean", "null", "list", "mapping", "uuid", "date_time"};
    for (TypeName type = 0; value_is_scalar(operand) && type < TYPE_COUNT; type++)
        if (text_same_key(names[type], operand->text))
            return type;
    return TYPE_COUNT;
}

bool is_tolerance(const Value *operand) {
    const Value *value = value_get_option(operand, "value");
    const Value *within = value_get_option(operand, "within");
    return value && within && operand->length == 2 && value_is_scalar(value) &&
           value_is_scalar(within);
}
