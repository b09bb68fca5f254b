#include "step/variables/decimal.h"

#include <string.h>

/* The first digit is room for a carry. */
enum { POINT = DECIMAL_PLACES + 1, WIDTH = POINT + DECIMAL_PLACES };

typedef struct Decimal {
    bool is_negative;
    long decimals;
    unsigned char digits[WIDTH];
} Decimal;

static bool read_decimal(const Value *value, Decimal *number) {
    static const char digits[] = "0123456789";
    if (!value_is_scalar(value))
        return false;
    number->is_negative = *value->text == '-';
    const char *start = value->text + (*value->text == '-' || *value->text == '+');
    long whole = (long)strspn(start, digits);
    long fraction = start[whole] == '.' ? (long)strspn(start + whole + 1, digits) : 0;
    const char *rest = start + whole + (fraction ? fraction + 1 : 0);
    long exponent = 0;
    if (*rest == 'e' || *rest == 'E') {
        const char *first = rest + 1 + (rest[1] == '-' || rest[1] == '+');
        size_t length = strspn(first, digits);
        if (!length || length > 4)
            return false;
        exponent = strtol(rest + 1, NULL, 10);
        rest = first + length;
    }
    number->decimals = fraction - exponent;
    if (!whole || rest != value->text + value->length || whole + exponent > DECIMAL_PLACES ||
        number->decimals > DECIMAL_PLACES)
        return false;
    for (long i = 0; i < whole + fraction; i++)
        number->digits[POINT - whole - exponent + i] =
            (unsigned char)(start[i + (i >= whole)] - '0');
    return true;
}

static const Value *spell(Arena *arena, const Decimal *number) {
    long first = 0;
    while (first < WIDTH && !number->digits[first])
        first++;
    char text[WIDTH + 2];
    size_t length = 0;
    if (number->is_negative && first < WIDTH)
        text[length++] = '-';
    for (long i = first < POINT ? first : POINT - 1; i < POINT + number->decimals; i++) {
        if (i == POINT)
            text[length++] = '.';
        text[length++] = (char)('0' + number->digits[i]);
    }
    return value_scalar(arena, VALUE_NUMBER, text, length);
}

const Value *decimal_add(Arena *arena, const Value *left, const Value *right) {
    Decimal first = {0}, second = {0};
    if (!read_decimal(left, &first) || !read_decimal(right, &second))
        return NULL;
    bool is_first_larger = memcmp(first.digits, second.digits, WIDTH) >= 0;
    Decimal *sum = is_first_larger ? &first : &second;
    const Decimal *smaller = is_first_larger ? &second : &first;
    int sign = first.is_negative == second.is_negative ? 1 : -1;
    for (int i = WIDTH - 1, carry = 0; i >= 0; i--) {
        int digit = sum->digits[i] + sign * smaller->digits[i] + carry;
        carry = digit < 0 ? -1 : digit / 10;
        sum->digits[i] = (unsigned char)(digit - 10 * carry);
    }
    long decimals = first.decimals > second.decimals ? first.decimals : second.decimals;
    sum->decimals = decimals > 0 ? decimals : 0;
    return spell(arena, sum);
}
