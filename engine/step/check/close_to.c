#include "step/check/close_to.h"

#include "scenario/keys/operands.h"
#include "step/value/number.h"

#include <stdlib.h>

enum { TERM_COUNT = 3, MOST_PLACES = 100000 };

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

static bool sum_is_negative(const Number *terms, Places places) {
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
    }
    free(columns);
    return carry < 0;
}

static Number negated(Number number) {
    number.sign = -number.sign;
    return number;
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
    const Number room_above[TERM_COUNT] = {centre, within, negated(actual)};
    const Number room_below[TERM_COUNT] = {negated(centre), within, actual};
    Places places = places_of(room_above);
    if (places.highest - places.lowest > MOST_PLACES)
        return undecided(trial, target,
                         arena_format(trial->arena, "the numbers span more than %d decimal places",
                                      MOST_PLACES));
    return verdict_of(!sum_is_negative(room_above, places) && !sum_is_negative(room_below, places));
}
