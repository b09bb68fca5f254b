#include "step/value/number.h"

#include <ctype.h>
#include <inttypes.h>
#include <string.h>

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

/* The digits without the point and the final zeroes. */
static Buffer digits_of(Number number) {
    Buffer digits = {0};
    const char *end = number.end;
    while (end > number.digits && (end[-1] == '0' || end[-1] == '.'))
        end--;
    for (const char *at = number.digits; at < end; at++)
        if (*at != '.')
            buffer_add_char(&digits, *at);
    return digits;
}

bool number_is_integer(Number number) {
    int64_t place = 0;
    for (const char *at = number.digits; at < number.end; at++)
        if (*at != '.' && ++place > number.exponent && *at != '0')
            return false;
    return true;
}

void number_write_identity(Buffer *out, Number number) {
    Buffer digits = digits_of(number);
    buffer_format(out, "(%d %s %" PRId64 ")", number.sign, buffer_text(&digits),
                  number.sign ? number.exponent : 0);
    buffer_free(&digits);
}

/* A divisor has fewer than four factors of 2 or 5 for each of its digits, so more zeroes than that
 * after a number change nothing. */
enum { ZEROES_PER_DIGIT = 4 };

size_t number_division_cost(Number number, Number divisor) {
    size_t width = (size_t)(divisor.end - divisor.digits);
    return ((size_t)(number.end - number.digits) + ZEROES_PER_DIGIT * width) * width;
}

/* `rest` has one digit more than the divisor. */
static void reduce(char *rest, const Buffer *divisor) {
    while (rest[0] != '0' || memcmp(rest + 1, divisor->data, divisor->length) >= 0) {
        int borrow = 0;
        for (size_t i = divisor->length; i > 0; i--) {
            int digit = rest[i] - divisor->data[i - 1] - borrow;
            borrow = digit < 0;
            rest[i] = (char)('0' + digit + 10 * borrow);
        }
        rest[0] = (char)(rest[0] - borrow);
    }
}

bool number_is_multiple(Number number, Number divisor) {
    if (!number.sign)
        return true;
    Buffer top = digits_of(number);
    Buffer bottom = digits_of(divisor);
    int64_t zeroes =
        (number.exponent - (int64_t)top.length) - (divisor.exponent - (int64_t)bottom.length);
    bool is_multiple = false;
    if (zeroes >= 0 && bottom.length) {
        size_t most = ZEROES_PER_DIGIT * bottom.length;
        size_t count = top.length + ((uint64_t)zeroes < most ? (size_t)zeroes : most);
        char *rest = xcalloc(bottom.length + 2, 1);
        memset(rest, '0', bottom.length + 1);
        for (size_t i = 0; i < count; i++) {
            memmove(rest, rest + 1, bottom.length);
            rest[bottom.length] = (char)(i < top.length ? top.data[i] : '0');
            reduce(rest, &bottom);
        }
        is_multiple = !rest[strspn(rest, "0")];
        free(rest);
    }
    buffer_free(&top);
    buffer_free(&bottom);
    return is_multiple;
}

enum { TERM_COUNT = 3 };

/* The decimal places that the terms cover, as powers of ten from `lowest` to below `highest`. */
typedef struct Places {
    int64_t lowest, highest;
} Places;

static Places places_of(const Number *terms) {
    Places places = {INT64_MAX, INT64_MIN};
    for (size_t i = 0; i < TERM_COUNT; i++) {
        int64_t lowest = terms[i].exponent - (terms[i].end - terms[i].digits);
        if (terms[i].sign && lowest < places.lowest)
            places.lowest = lowest;
        if (terms[i].sign && terms[i].exponent > places.highest)
            places.highest = terms[i].exponent;
    }
    return places.lowest > places.highest ? (Places){0, 0} : places;
}

/* Whether the sum is at least 0. Then `digits`, if given, gets its digits, the lowest first. */
static bool add_up(const Number *terms, Places places, char *digits) {
    size_t count = (size_t)(places.highest - places.lowest);
    int *columns = xcalloc(count + 1, sizeof *columns);
    for (size_t i = 0; i < TERM_COUNT; i++) {
        int64_t place = terms[i].exponent - places.lowest;
        for (const char *at = terms[i].digits; at < terms[i].end; at++)
            if (*at != '.')
                columns[--place] += terms[i].sign * (*at - '0');
    }
    /* Carries round down, which leaves digits of 0 to 9 and the sign in the last carry. */
    int carry = 0;
    for (size_t i = 0; i < count; i++) {
        int sum = columns[i] + carry;
        carry = sum / 10 - (sum % 10 < 0);
        if (digits)
            digits[i] = (char)('0' + sum - 10 * carry);
    }
    free(columns);
    return carry >= 0;
}

static Number negated(Number number) {
    number.sign = -number.sign;
    return number;
}

bool number_check_distance(Number number, Number centre, Number within, bool *is_close) {
    const Number room_above[TERM_COUNT] = {centre, within, negated(number)};
    const Number room_below[TERM_COUNT] = {negated(centre), within, number};
    Places places = places_of(room_above);
    if (places.highest - places.lowest > NUMBER_MOST_SPAN)
        return false;
    *is_close = add_up(room_above, places, NULL) && add_up(room_below, places, NULL);
    return true;
}

/* A sum is stricter than number_read: no white space, digits on both sides of a point, and an
 * exponent of four digits at most. Raises `decimals` to those of the operand. */
static bool read_operand(const Value *value, Number *number, int64_t *decimals) {
    if (!number_read(value, number))
        return false;
    const char *start = value->text;
    read_sign(&start);
    const char *point = skip_digits(start);
    const char *end = number->end;
    int64_t exponent = 0;
    const char *rest = read_exponent(end, &exponent);
    if (point == start || end[-1] == '.' || *rest)
        return false;
    if (rest > end && rest - end - 1 - !isdigit((unsigned char)end[1]) > 4)
        return false;
    int64_t own = (end > point ? end - point - 1 : 0) - exponent;
    *decimals = own > *decimals ? own : *decimals;
    return point - start + exponent <= NUMBER_SUM_PLACES && own <= NUMBER_SUM_PLACES;
}

const Value *number_add(Arena *arena, const Value *left, const Value *right) {
    Number terms[TERM_COUNT] = {0};
    int64_t decimals = 0;
    if (!read_operand(left, &terms[0], &decimals) || !read_operand(right, &terms[1], &decimals))
        return NULL;
    /* The highest place is room for a carry. */
    Places places = {-decimals, NUMBER_SUM_PLACES + 1};
    char digits[2 * NUMBER_SUM_PLACES + 1] = {0};
    char text[sizeof digits + 2];
    size_t length = 0;
    if (!add_up(terms, places, digits)) {
        text[length++] = '-';
        add_up((Number[TERM_COUNT]){negated(terms[0]), negated(terms[1])}, places, digits);
    }
    int64_t at = decimals + NUMBER_SUM_PLACES;
    while (at > decimals && digits[at] == '0')
        at--;
    for (; at >= 0; at--) {
        if (at == decimals - 1)
            text[length++] = '.';
        text[length++] = digits[at];
    }
    return value_scalar(arena, VALUE_NUMBER, text, length);
}
