#include "step/check/matcher.h"

#include "base/text.h"
#include "scenario/keys/matchers.h"
#include "scenario/keys/operands.h"
#include "step/check/mismatch.h"
#include "step/check/tests.h"
#include "step/output/excerpt.h"
#include "step/value/number.h"

#include <string.h>

bool matcher_search(Arena *arena, const Value *pattern, const Value *text, bool is_cut,
                    bool *is_found, Span *found, Fault *fault) {
    if (!value_is_scalar(pattern))
        return fault_set(fault, arena, pattern, "a regular expression must be text, not %s",
                         value_describe(pattern));
    Buffer error = {0};
    Regex *regex = regex_compile(pattern->text, found != NULL, &error);
    if (!regex)
        return fault_set(fault, arena, pattern, "bad regular expression: %s",
                         buffer_finish(&error, arena));
    RegexOutcome outcome =
        (is_cut ? regex_find_in_cut : regex_find)(regex, text->text, text->length, found);
    regex_free(regex);
    *is_found = outcome == REGEX_MATCH;
    return outcome != REGEX_TOO_COSTLY ||
           fault_set(fault, arena, pattern, "the regular expression passed its work limit");
}

static Verdict test_matches(Trial *trial, const Target *target, Expected expected) {
    if (target->is_query)
        return needs_value(trial, target, "text");
    const Value *text = template_text_of(trial->arena, target->value);
    bool is_found = false;
    if (!matcher_search(trial->arena, expected.value, text, target->is_cut, &is_found, NULL,
                        trial->fault))
        return undecided(trial, target, trial->fault->message);
    return verdict_of(is_found);
}

/* Holds if the actual value's order against the expected one is `lowest` to `highest`. */
static Verdict test_order(Trial *trial, const Target *target, Expected expected, int lowest,
                          int highest) {
    Number actual;
    Number bound;
    if (!number_read(expected.value, &bound))
        return needs_kind(trial, target, "a number");
    if (target->is_query)
        return needs_value(trial, target, "a number");
    if (!number_read(target->value, &actual))
        return undecided(trial, target, "the value is not a number");
    int order = number_compare(actual, bound);
    return verdict_of(order >= lowest && order <= highest);
}

static Verdict test_lt(Trial *trial, const Target *target, Expected expected) {
    return test_order(trial, target, expected, -1, -1);
}

static Verdict test_le(Trial *trial, const Target *target, Expected expected) {
    return test_order(trial, target, expected, -1, 0);
}

static Verdict test_gt(Trial *trial, const Target *target, Expected expected) {
    return test_order(trial, target, expected, 1, 1);
}

static Verdict test_ge(Trial *trial, const Target *target, Expected expected) {
    return test_order(trial, target, expected, 0, 1);
}

static Verdict test_exists(Trial *trial, const Target *target, Expected expected) {
    bool wanted = false;
    if (!value_to_bool(expected.value, &wanted))
        return needs_kind(trial, target, "true or false");
    trial->fault->expected = value_bool(wanted);
    return verdict_of(wanted == (target->value && (!target->is_query || target->value->length)));
}

/* Applies an inner expectation, and puts `name` before the relation that it reports. */
static Verdict apply_within(Trial *trial, const char *name, const Target *target,
                            const Value *expectation) {
    Verdict verdict = matcher_apply(trial, target, expectation);
    if (trial->fault->relation)
        trial->fault->relation = arena_format(trial->arena, "%s %s", name, trial->fault->relation);
    return verdict;
}

/* An inner test that holds may leave a message, which says why its negation fails. */
static Verdict test_not(Trial *trial, const Target *target, Expected expected) {
    trial->negations++;
    Verdict verdict = apply_within(trial, "not", target, expected.written);
    trial->negations--;
    if (verdict == FAILS)
        trial->fault->message = NULL;
    return verdict == UNDECIDED ? UNDECIDED : verdict_of(verdict == FAILS);
}

static Verdict test_length(Trial *trial, const Target *target, Expected expected) {
    const Value *actual = target->value;
    if (actual->kind == VALUE_NULL || (target->rules.is_typed && actual->kind < VALUE_TEXT))
        return needs_kind(trial, target, "text, a list or a mapping to measure");
    if (value_is_scalar(expected.value) && !number_read(expected.value, &(Number){0}))
        return needs_kind(trial, target, "a number or matchers");
    size_t length = actual->length;
    if (value_is_scalar(actual)) {
        if (target->rules.ignores_final_newlines)
            length = text_trim_newlines(actual->text, length);
        length = utf8_count(actual->text, length);
    }
    Target measured = {.path = target->path,
                       .at = target->at,
                       .value = value_integer(trial->arena, (int64_t)length)};
    return apply_within(trial, "length", &measured, expected.written);
}

/* How much of the target a matcher must see. */
typedef enum { SEES_NOTHING, SEES_A_PART, SEES_ALL } Sight;

typedef struct Matcher {
    const char *name;
    Test *test;
    Sight sight;
} Matcher;

#define AS_MATCHER(name, operand, help, test, sight, wording) {name, test, sight},
static const Matcher matchers[] = {MATCHERS(AS_MATCHER)};

static const Matcher *find_matcher(const char *name) {
    for (size_t i = 0; i < COUNT_OF(matchers); i++)
        if (text_same_key(matchers[i].name, name))
            return &matchers[i];
    return NULL;
}

bool matcher_refuse_cut(Arena *arena, const char *path, const Value *at, Fault *fault) {
    return fault_set(fault, arena, at,
                     "%s: the output is larger than the limit of %d MiB that is held for matching",
                     path, OUTPUT_MATCH_LIMIT / (1024 * 1024));
}

static Verdict apply_matcher(Trial *trial, const Target *target, const Matcher *matcher,
                             const Value *written) {
    const Value *value = template_expand(trial->arena, written, trial->scope, trial->fault);
    if (!value)
        return UNDECIDED;
    /* Cut output is not shown: it may end in half a secret, which no mask would find. */
    *trial->fault = (Fault){.at = written->line ? written : target->at,
                            .expected = value,
                            .actual = target->is_cut ? NULL : target->value,
                            .relation = matcher->name};
    if (!target->value && matcher->sight != SEES_NOTHING) {
        trial->fault->message = target->missing;
        trial->fault->lacks_value = true;
        return UNDECIDED;
    }
    bool is_hidden = target->is_cut && matcher->sight != SEES_NOTHING;
    Verdict verdict = is_hidden && matcher->sight == SEES_ALL
                          ? FAILS
                          : matcher->test(trial, target, (Expected){written, value});
    if (verdict != FAILS || !is_hidden)
        return verdict;
    matcher_refuse_cut(trial->arena, target->path, trial->fault->at, trial->fault);
    return UNDECIDED;
}

static Verdict refuse_other_key(Trial *trial, const Target *target, const Value *expectation) {
    size_t index = 0;
    while (is_matcher_name(value_key_at(expectation, index)->text))
        index++;
    const Value *key = value_key_at(expectation, index);
    Suggestion suggestion = {.wanted = key->text};
    for (size_t i = 0; i < COUNT_OF(matchers); i++)
        suggestion_consider(&suggestion, matchers[i].name);
    fault_set(trial->fault, trial->arena, key, "%s: unknown matcher '%s'; %s", target->path,
              key->text,
              suggestion.best ? arena_format(trial->arena, "did you mean '%s'?", suggestion.best)
                              : "to compare with this mapping, put it under 'equals'");
    return UNDECIDED;
}

static bool has_same_keys(const Value *actual, const Value *map) {
    bool same = actual && actual->kind == VALUE_MAP && actual->length == map->length;
    for (size_t i = 0; same && i < map->length; i++)
        same = value_get(actual, value_key_at(map, i)->text) != NULL;
    return same;
}

bool matcher_is_field(const Value *actual, const Value *expectation) {
    return actual && actual->kind == VALUE_MAP && value_get_option(expectation, "same_bytes_as");
}

/* Matchers are recognised as written, so a mapping that a variable holds is always data. */
Verdict matcher_apply(Trial *trial, const Target *target, const Value *expectation) {
    ExpectedForm form = expected_form(expectation);
    if (form == EXPECTED_DATA ||
        (form == EXPECTED_MATCHERS_OR_DATA && (has_same_keys(target->value, expectation) ||
                                               matcher_is_field(target->value, expectation))))
        return apply_matcher(trial, target, &matchers[0], expectation);
    if (form == EXPECTED_MISTAKE)
        return refuse_other_key(trial, target, expectation);
    Verdict verdict = HOLDS;
    for (size_t i = 0; verdict == HOLDS && i < expectation->length; i++)
        verdict = apply_matcher(trial, target, find_matcher(value_key_at(expectation, i)->text),
                                value_at(expectation, i));
    return verdict;
}

bool matcher_check(Arena *arena, const Target *target, const Value *expectation, const Scope *scope,
                   const CheckContext *context, Fault *fault) {
    static const CheckContext no_context;
    Fault latest = {0};
    Trial trial = {.arena = arena,
                   .scope = scope,
                   .context = context ? context : &no_context,
                   .fault = &latest};
    Verdict verdict = matcher_apply(&trial, target, expectation);
    latest.is_undecided = verdict == UNDECIDED;
    latest.lacks_value &= latest.is_undecided;
    if (verdict == FAILS && !latest.message)
        latest.message = mismatch_explain(arena, target, &latest);
    if (verdict != HOLDS)
        *fault = latest;
    return verdict == HOLDS;
}
