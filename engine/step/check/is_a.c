/* The matcher for a value's type. */
#include "base/text.h"
#include "scenario/keys/operands.h"
#include "step/check/tests.h"
#include "step/value/number.h"

#include <ctype.h>
#include <string.h>

/* Whether the text starts as `form` does, in which 9 is a digit and x a hexadecimal one. */
static bool has_form(const char *text, const char *form) {
    for (; *form; text++, form++) {
        int character = (unsigned char)*text;
        if (*form == '9'   ? !isdigit(character)
            : *form == 'x' ? !isxdigit(character)
                           : toupper(character) != *form)
            return false;
    }
    return true;
}

static bool is_uuid(const char *text, size_t length) {
    static const char form[] = "xxxxxxxx-xxxx-xxxx-xxxx-xxxxxxxxxxxx";
    return length == strlen(form) && has_form(text, form);
}

static int two_digits(const char *text) {
    return (text[0] - '0') * 10 + (text[1] - '0');
}

static bool is_date(const char *text) {
    static const int days[] = {31, 28, 31, 30, 31, 30, 31, 31, 30, 31, 30, 31};
    int year = two_digits(text) * 100 + two_digits(text + 2);
    int month = two_digits(text + 5);
    int day = two_digits(text + 8);
    bool is_leap = year % 4 == 0 && (year % 100 != 0 || year % 400 == 0);
    return month >= 1 && month <= 12 && day >= 1 &&
           day <= days[month - 1] + (month == 2 && is_leap);
}

static bool is_hour_and_minute(const char *text) {
    return has_form(text, "99:99") && two_digits(text) < 24 && two_digits(text + 3) < 60;
}

/* As RFC 3339 defines it, so the offset is required and a second may be 60. */
static bool is_date_time(const char *text, size_t length) {
    static const char form[] = "9999-99-99T99:99:99";
    if (!has_form(text, form) || !is_date(text) || !is_hour_and_minute(text + 11) ||
        two_digits(text + 17) > 60)
        return false;
    const char *at = text + strlen(form);
    if (has_form(at, ".9"))
        at += 1 + strspn(at + 1, "0123456789");
    if (has_form(at, "Z"))
        return at + 1 == text + length;
    return (*at == '+' || *at == '-') && is_hour_and_minute(at + 1) && at + 6 == text + length;
}

static bool has_type(const Target *target, TypeName type) {
    const Value *value = target->value;
    size_t length = value->length;
    if (value->kind == VALUE_TEXT && target->rules.ignores_final_newlines)
        length = text_trim_newlines(value->text, length);
    Number number;
    switch (type) {
    case TYPE_STRING:
        return value->kind == VALUE_TEXT;
    case TYPE_NUMBER:
        return value->kind == VALUE_NUMBER;
    case TYPE_INTEGER:
        return value->kind == VALUE_NUMBER && number_read(value, &number) &&
               number_is_integer(number);
    case TYPE_BOOLEAN:
        return value->kind == VALUE_BOOL;
    case TYPE_NULL:
        return value->kind == VALUE_NULL;
    case TYPE_LIST:
        return value->kind == VALUE_LIST;
    case TYPE_MAPPING:
        return value->kind == VALUE_MAP;
    case TYPE_UUID:
        return value->kind == VALUE_TEXT && is_uuid(value->text, length);
    default:
        return value->kind == VALUE_TEXT && is_date_time(value->text, length);
    }
}

Verdict test_is_a(Trial *trial, const Target *target, Expected expected) {
    TypeName type = type_name_find(expected.value);
    if (type == TYPE_COUNT)
        return needs_kind(trial, target, TYPE_NAMES_WORDING);
    if (target->is_query)
        return needs_value(trial, target, "one value");
    return verdict_of(has_type(target, type));
}
