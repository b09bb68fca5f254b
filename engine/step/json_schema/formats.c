#include "step/json_schema/formats.h"

#include "base/text.h"
#include "scenario/json_schema/ecma_pattern.h"
#include "step/value/number.h"

#include <arpa/inet.h>
#include <string.h>

#define DATE "\\d{4}-(0[1-9]|1[0-2])-(0[1-9]|[12]\\d|3[01])"
#define CLOCK "([01]\\d|2[0-3]):[0-5]\\d"
#define TIME CLOCK ":([0-5]\\d|60)(\\.\\d+)?([Zz]|[+-]" CLOCK ")"
#define LABEL "[A-Za-z0-9]([A-Za-z0-9-]{0,61}[A-Za-z0-9])?"
#define HOST LABEL "(\\." LABEL ")*"
#define ATOM "[\\w!#$%&'*+/=?^`{|}~-]+"
#define URI_TEXT "(?!.*%(?![0-9A-Fa-f]{2}))[\\w.~:/?#\\[\\]@!$&'()*+,;=%-]*"

/* The text starts with a DATE. */
static bool day_exists(const char *text) {
    static const int days[] = {31, 28, 31, 30, 31, 30, 31, 31, 30, 31, 30, 31};
    long year = strtol(text, NULL, 10);
    long month = strtol(text + strlen("YYYY-"), NULL, 10);
    bool is_leap = year % 4 == 0 && (year % 100 != 0 || year % 400 == 0);
    return strtol(text + strlen("YYYY-MM-"), NULL, 10) <= days[month - 1] + (month == 2 && is_leap);
}

static bool is_ipv4(const char *text) {
    return inet_pton(AF_INET, text, &(struct in_addr){0}) == 1;
}

static bool is_ipv6(const char *text) {
    struct in6_addr address;
    return inet_pton(AF_INET6, text, &address) == 1;
}

static bool is_padded(const char *text) {
    return strlen(text) % 4 == 0;
}

static const struct {
    const char *name;
    const char *pattern;
    bool (*also)(const char *text); /* NULL if the pattern says it all */
} text_formats[] = {
    {"date", "^" DATE "$", day_exists},
    {"date-time", "^" DATE "[Tt]" TIME "$", day_exists},
    {"time", "^" TIME "$", NULL},
    {"uuid", "^[0-9A-Fa-f]{8}(-[0-9A-Fa-f]{4}){3}-[0-9A-Fa-f]{12}$", NULL},
    {"email", "^(" ATOM "(\\." ATOM ")*|\"[ -~]*\")@(" HOST "|\\[[\\w:.]+\\])$", NULL},
    {"hostname", "^(?=.{1,253}$)" HOST "\\.?$", NULL},
    {"ipv4", "^[\\d.]+$", is_ipv4},
    {"ipv6", "^[\\w:.]+$", is_ipv6},
    {"uri", "^[A-Za-z][A-Za-z0-9+.-]*:" URI_TEXT "$", NULL},
    {"uri-reference", "^" URI_TEXT "$", NULL},
    {"byte", "^[A-Za-z0-9+/]*={0,2}$", is_padded},
};

static bool text_has_format(size_t index, const Value *text) {
    static Regex *compiled[COUNT_OF(text_formats)];
    if (!compiled[index]) {
        Arena scratch = {0};
        compiled[index] =
            ecma_pattern_compile(value_text(&scratch, text_formats[index].pattern), &(Buffer){0});
        arena_free(&scratch);
    }
    return regex_find(compiled[index], text->text, text->length, NULL) == REGEX_MATCH &&
           (!text_formats[index].also || text_formats[index].also(text->text));
}

static bool is_integer_within(const Value *value, int64_t most) {
    Arena scratch = {0};
    Number number;
    Number low;
    Number high;
    bool holds = number_read(value, &number) && number_is_integer(number) &&
                 number_read(value_integer(&scratch, -most - 1), &low) &&
                 number_read(value_integer(&scratch, most), &high) &&
                 number_compare(number, low) >= 0 && number_compare(number, high) <= 0;
    arena_free(&scratch);
    return holds;
}

bool format_holds(const char *format, const Value *value) {
    if (value->kind == VALUE_NUMBER && text_equal(format, "int32"))
        return is_integer_within(value, INT32_MAX);
    if (value->kind == VALUE_NUMBER && text_equal(format, "int64"))
        return is_integer_within(value, INT64_MAX);
    for (size_t i = 0; value->kind == VALUE_TEXT && i < COUNT_OF(text_formats); i++)
        if (text_equal(format, text_formats[i].name))
            return text_has_format(i, value);
    return true;
}
