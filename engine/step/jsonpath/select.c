#include "step/jsonpath/select.h"

#include "base/text.h"
#include "scenario/path/query.h"
#include "step/jsonpath/iregexp.h"
#include "step/value/number.h"
#include "step/value/path.h"

#include <stdio.h>
#include <string.h>

static bool filter_holds(Evaluation *evaluation, const Expression *test, const Value *current);

static size_t child_count(const Value *value) {
    return value_is_scalar(value) ? 0 : value->length;
}

static const Value *child_at(const Value *parent, size_t index) {
    return parent->kind == VALUE_MAP ? value_at(parent, index) : parent->items[index];
}

static void add_match(Evaluation *evaluation, const Value *value, ValueVec *out) {
    if (out->count == EVALUATION_MAX_MATCHES)
        evaluation->error = "the query has too many matches";
    if (value && evaluation_spend(evaluation, 1))
        VEC_PUSH(*out, value);
}

const Value *select_member(Evaluation *evaluation, const Value *map, const Value *name) {
    for (size_t i = 0; map->kind == VALUE_MAP && i < map->length; i++) {
        const Value *key = value_key_at(map, i);
        if (key->length != name->length)
            evaluation_spend(evaluation, 1);
        else if (evaluation_read(evaluation, key) && !memcmp(key->text, name->text, key->length))
            return value_at(map, i);
    }
    return NULL;
}

static const Value *select_key(Evaluation *evaluation, const char *key, const Value *parent,
                               bool any_case) {
    size_t steps = strlen(key) / EVALUATION_BYTES_PER_STEP;
    if (!evaluation_spend(evaluation, steps + (parent->kind == VALUE_MAP ? parent->length : 1)))
        return NULL;
    return path_child(parent, key, any_case);
}

const Value *select_plain_key(Evaluation *evaluation, const Segment *segment, const Value *parent) {
    return segment->key ? select_key(evaluation, segment->key, parent, evaluation->any_case) : NULL;
}

/* Counts a negative index from the end, and keeps the result from `lowest` to `highest`. */
static int64_t clamp_index(int64_t index, int64_t length, int64_t lowest, int64_t highest) {
    index += index < 0 ? length : 0;
    return index < lowest ? lowest : index > highest ? highest : index;
}

static void select_slice(Evaluation *evaluation, const Selector *slice, const Value *list,
                         ValueVec *out) {
    int64_t length = list->length;
    bool is_forward = slice->step > 0;
    int64_t lowest = is_forward ? 0 : -1;
    int64_t highest = lowest + length;
    int64_t at = is_forward ? lowest : highest;
    int64_t end = is_forward ? highest : lowest;
    if (slice->has_start)
        at = clamp_index(slice->start, length, lowest, highest);
    if (slice->has_end)
        end = clamp_index(slice->end, length, lowest, highest);
    for (; slice->step && (is_forward ? at < end : at > end); at += slice->step)
        add_match(evaluation, list->items[at], out);
}

static void apply_selector(Evaluation *evaluation, const Selector *selector, const Value *parent,
                           ValueVec *out) {
    if (selector->kind == SELECT_NAME) {
        add_match(evaluation, select_member(evaluation, parent, selector->name), out);
    } else if (selector->kind == SELECT_KEY) {
        add_match(evaluation, select_key(evaluation, selector->name->text, parent, false), out);
    } else if (selector->kind == SELECT_ALL || selector->kind == SELECT_FILTER) {
        for (size_t i = 0; i < child_count(parent) && !evaluation->error; i++)
            if (!selector->filter ||
                filter_holds(evaluation, selector->filter, child_at(parent, i)))
                add_match(evaluation, child_at(parent, i), out);
    } else if (parent->kind == VALUE_LIST && selector->kind == SELECT_SLICE) {
        select_slice(evaluation, selector, parent, out);
    } else if (parent->kind == VALUE_LIST) {
        int64_t index = clamp_index(selector->start, parent->length, -1, parent->length);
        if (index >= 0 && index < parent->length)
            add_match(evaluation, parent->items[index], out);
    }
}

static void apply_segment(Evaluation *evaluation, const Segment *segment, const Value *parent,
                          ValueVec *out) {
    const Selector *selector = segment->selectors;
    /* Among many values, `*` is the wildcard even for one that has such a key. */
    bool is_key = !selector || (!selector->next && selector->kind <= SELECT_KEY);
    const Value *child = is_key ? select_plain_key(evaluation, segment, parent) : NULL;
    add_match(evaluation, child, out);
    for (; !child && selector && evaluation_spend(evaluation, 1); selector = selector->next)
        apply_selector(evaluation, selector, parent, out);
    for (size_t i = 0; segment->is_descendant && i < child_count(parent) && !evaluation->error; i++)
        apply_segment(evaluation, segment, child_at(parent, i), out);
}

void select_segment(Evaluation *evaluation, const Segment *segment, ValueVec *nodes) {
    ValueVec selected = {0};
    for (size_t i = 0; i < nodes->count && !evaluation->error; i++)
        apply_segment(evaluation, segment, nodes->items[i], &selected);
    VEC_FREE(*nodes);
    *nodes = selected;
}

ValueVec select_all(Evaluation *evaluation, const Segment *segments, const Value *start) {
    ValueVec nodes = {0};
    VEC_PUSH(nodes, start);
    for (const Segment *segment = segments; segment && nodes.count; segment = segment->next)
        select_segment(evaluation, segment, &nodes);
    return nodes;
}

#define PATTERN_TIME_LIMIT (10 * SECOND)

/* Room for a number that a function gives, so that a filter allocates nothing for each item. */
typedef struct Count {
    Value value;
    char digits[24];
} Count;

static const Value *spell_count(size_t number, Count *count) {
    int length = snprintf(count->digits, sizeof count->digits, "%zu", number);
    count->value = (Value){.kind = VALUE_NUMBER, .length = (uint32_t)length, .text = count->digits};
    return &count->value;
}

/* Returns the number of matches. `only`, if given, gets the match if there is just one. */
static size_t run_query(Evaluation *evaluation, const Expression *query, const Value *current,
                        const Value **only) {
    const Value *start = query->kind == EXPRESSION_FROM_ROOT ? evaluation->root : current;
    ValueVec nodes = select_all(evaluation, query->segments, start);
    size_t count = nodes.count;
    if (only && count == 1)
        *only = nodes.items[0];
    VEC_FREE(nodes);
    return count;
}

/* NULL is what RFC 9535 calls Nothing. */
static const Value *value_of(Evaluation *evaluation, const Expression *expression,
                             const Value *current, Count *count) {
    const Value *value = expression->value;
    if (value)
        return value;
    if (expression->kind == EXPRESSION_COUNT)
        return spell_count(run_query(evaluation, expression->operands, current, NULL), count);
    if (expression->kind != EXPRESSION_LENGTH) {
        bool is_call = expression->kind == EXPRESSION_VALUE;
        run_query(evaluation, is_call ? expression->operands : expression, current, &value);
        return value;
    }
    value = value_of(evaluation, expression->operands, current, count);
    if (!value || value->kind < VALUE_TEXT || !evaluation_read(evaluation, value))
        return NULL;
    return spell_count(
        value->kind == VALUE_TEXT ? utf8_count(value->text, value->length) : value->length, count);
}

static unsigned order_of_sign(int64_t sign) {
    return sign < 0 ? ORDER_LESS : sign ? ORDER_GREATER : ORDER_SAME;
}

static unsigned compare(Evaluation *evaluation, const Value *left, const Value *right);

static bool have_same_content(Evaluation *evaluation, const Value *left, const Value *right) {
    bool is_same = left->length == right->length;
    for (size_t i = 0; is_same && i < left->length; i++)
        is_same =
            ORDER_SAME == (left->kind == VALUE_LIST
                               ? compare(evaluation, left->items[i], right->items[i])
                               : compare(evaluation, value_at(left, i),
                                         select_member(evaluation, right, value_key_at(left, i))));
    return is_same;
}

static unsigned compare(Evaluation *evaluation, const Value *left, const Value *right) {
    if (!left || !right)
        return left == right ? ORDER_SAME : ORDER_UNRELATED;
    if (left->kind != right->kind || !evaluation_read(evaluation, left) ||
        !evaluation_read(evaluation, right))
        return ORDER_UNRELATED;
    Number numbers[2];
    if (left->kind == VALUE_NUMBER && number_read(left, &numbers[0]) &&
        number_read(right, &numbers[1]))
        return order_of_sign(number_compare(numbers[0], numbers[1]));
    if (left->kind == VALUE_TEXT) { /* The bytes of UTF-8 sort as its characters do. */
        int64_t excess = (int64_t)left->length - right->length;
        int sign = memcmp(left->text, right->text, excess < 0 ? left->length : right->length);
        return order_of_sign(sign ? sign : excess);
    }
    bool is_same = value_is_scalar(left)
                       ? left->kind == VALUE_NULL || text_equal(left->text, right->text)
                       : have_same_content(evaluation, left, right);
    return is_same ? ORDER_SAME : ORDER_UNRELATED;
}

/* Captured output is all text, so a variable's text is also the number or boolean that it spells,
 * and the other way round. */
static const Value *adapt_variable(Evaluation *evaluation, const Value *variable,
                                   const Value *other, Value *adapted) {
    if (!other || !value_is_scalar(variable) || variable->kind == VALUE_NULL ||
        other->kind == VALUE_NULL || !evaluation_read(evaluation, variable) ||
        (other->kind != VALUE_TEXT &&
         other->kind != value_kind_of_plain(variable->text, variable->length)))
        return variable;
    *adapted = *variable;
    adapted->kind = other->kind;
    return adapted;
}

static bool comparison_holds(Evaluation *evaluation, const Expression *test, const Value *left,
                             const Value *right) {
    Value adapted;
    if (test->operands->next->kind == EXPRESSION_VARIABLE)
        right = adapt_variable(evaluation, right, left, &adapted);
    else if (test->operands->kind == EXPRESSION_VARIABLE)
        left = adapt_variable(evaluation, left, right, &adapted);
    return (test->orders & compare(evaluation, left, right)) != 0;
}

static void prepare_pattern(Evaluation *evaluation, const Value *pattern, bool is_whole) {
    if (evaluation->pattern == pattern && evaluation->pattern_is_whole == is_whole)
        return;
    regex_free(evaluation->regex);
    evaluation->pattern = pattern;
    evaluation->pattern_is_whole = is_whole;
    bool is_valid = false;
    evaluation->regex = iregexp_compile(pattern->text, pattern->length, is_whole, &is_valid);
    if (!evaluation->regex && (is_valid || !evaluation->is_standard))
        evaluation->error = arena_format(
            evaluation->arena, "the pattern '%s' %s", pattern->text,
            is_valid ? "cannot be compiled" : "is not I-Regexp, which lacks \\d, \\w and (?...)");
}

static bool pattern_holds(Evaluation *evaluation, const Expression *call, const Value *text,
                          const Value *pattern) {
    bool pattern_is_variable = call->operands->next->kind == EXPRESSION_VARIABLE;
    if (!text || !pattern || text->kind != VALUE_TEXT ||
        !(pattern_is_variable ? value_is_scalar(pattern) : pattern->kind == VALUE_TEXT))
        return false;
    Micros start = clock_monotonic();
    prepare_pattern(evaluation, pattern, call->kind == EXPRESSION_MATCH);
    RegexOutcome outcome = evaluation->regex
                               ? regex_find(evaluation->regex, text->text, text->length, NULL)
                               : REGEX_NO_MATCH;
    evaluation->pattern_time += clock_monotonic() - start;
    if (outcome == REGEX_TOO_COSTLY || evaluation->pattern_time > PATTERN_TIME_LIMIT)
        evaluation->error = "a pattern in the filter needs too much work";
    return outcome == REGEX_MATCH;
}

/* Whether the test holds with `current` as `@`. It means nothing once there is an error. */
static bool filter_holds(Evaluation *evaluation, const Expression *test, const Value *current) {
    const Expression *operand = test->operands;
    if (!evaluation_spend(evaluation, 1))
        return false;
    if (!operand)
        return run_query(evaluation, test, current, NULL) > 0;
    if (test->kind == EXPRESSION_NOT)
        return !filter_holds(evaluation, operand, current);
    if (test->kind == EXPRESSION_AND || test->kind == EXPRESSION_OR) {
        bool decisive = test->kind == EXPRESSION_OR;
        while (operand && filter_holds(evaluation, operand, current) != decisive)
            operand = operand->next;
        return operand ? decisive : !decisive;
    }
    Count counts[2];
    const Value *left = value_of(evaluation, operand, current, &counts[0]);
    const Value *right = value_of(evaluation, operand->next, current, &counts[1]);
    return test->kind == EXPRESSION_COMPARE ? comparison_holds(evaluation, test, left, right)
                                            : pattern_holds(evaluation, test, left, right);
}
