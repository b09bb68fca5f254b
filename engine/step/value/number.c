#include "step/value/number.h"

#include <ctype.h>

/* Exponents stop growing here, far from overflow. */
#define LARGEST_EXPONENT (INT64_MAX / 100)

static const char *skip_digits(const char *at) {
    while (isdigit((unsigned char)*at))
        at++;
    return at;
}

static const char *skip_space(const char *at) {
    while (isspace((unsigned char)*at))
        at++;
    return at;
}

static int read_sign(const char **at) {
    int sign = **at == '-' ? -1 : 1;
    *at += **at == '-' || **at == '+';
    return sign;
}

/* Returns the end of the exponent, or `start` if there is none. */
static const char *read_exponent(const char *start, int64_t *exponent) {
    if (*start != 'e' && *start != 'E')
        return start;
    const char *at = start + 1;
    int sign = read_sign(&at);
    if (!isdigit((unsigned char)*at))
        return start;
    for (; isdigit((unsigned char)*at); at++)
        if (*exponent < LARGEST_EXPONENT)
            *exponent = *exponent * 10 + (*at - '0');
    *exponent *= sign;
    return at;
}

bool number_read(const Value *value, Number *number) {
    if (!value_is_scalar(value))
        return false;
    const char *at = skip_space(value->text);
    int sign = read_sign(&at);
    const char *point = skip_digits(at);
    const char *end = *point == '.' ? skip_digits(point + 1) : point;
    int64_t exponent = 0;
    if (end - at == (*point == '.') ||
        skip_space(read_exponent(end, &exponent)) != value->text + value->length)
        return false;
    while (at < end && (*at == '0' || *at == '.'))
        at++;
    *number = (Number){at < end ? sign : 0, at, end, exponent + (point - at) + (at > point)};
    return true;
}

static int next_digit(Number *number) {
    number->digits += number->digits < number->end && *number->digits == '.';
    return number->digits < number->end ? *number->digits++ : '0';
}

int number_compare(Number left, Number right) {
    if (left.sign != right.sign)
        return left.sign < right.sign ? -1 : 1;
    if (left.exponent != right.exponent)
        return left.exponent < right.exponent ? -left.sign : left.sign;
    while (left.digits < left.end || right.digits < right.end) {
        int difference = next_digit(&left) - next_digit(&right);
        if (difference)
            return difference < 0 ? -left.sign : left.sign;
    }
    return 0;
}
