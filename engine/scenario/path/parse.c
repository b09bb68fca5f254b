#include "scenario/path/parse.h"

#include "base/text.h"
#include "scenario/path/plain_key.h"
#include "scenario/path/query.h"
#include "scenario/path/scanner.h"

#include <string.h>

static Segment *read_segments(Scanner *scanner);

static Expression *read_disjunction(Scanner *scanner);

static Expression *new_expression(Scanner *scanner, Expression fields) {
    return arena_copy(scanner->arena, &fields, sizeof fields);
}

static bool is_query(const Expression *expression) {
    return expression->kind == EXPRESSION_FROM_ROOT || expression->kind == EXPRESSION_FROM_CURRENT;
}

/* Each of these passes on an expression of its type, and fails for any other. */
static Expression *as_value(Scanner *scanner, Expression *expression) {
    if (!expression ||
        (expression->kind < EXPRESSION_MATCH && segments_are_singular(expression->segments)))
        return expression;
    return scan_fail(scanner, "expected one value, not a test or a query with many matches");
}

static Expression *as_query(Scanner *scanner, Expression *expression) {
    if (!expression || is_query(expression))
        return expression;
    return scan_fail(scanner, "expected a query that starts with @ or $");
}

static Expression *as_test(Scanner *scanner, Expression *expression) {
    if (!expression || is_query(expression) || expression->kind >= EXPRESSION_MATCH)
        return expression;
    return scan_fail(scanner, "expected a comparison such as ==");
}

static Expression *read_operand(Scanner *scanner);

static Expression *read_call(Scanner *scanner, const char *name) {
    static const struct {
        const char *name;
        ExpressionKind kind;
        int argument_count;
        Expression *(*as_argument)(Scanner *, Expression *);
    } functions[] = {{"length", EXPRESSION_LENGTH, 1, as_value},
                     {"count", EXPRESSION_COUNT, 1, as_query},
                     {"value", EXPRESSION_VALUE, 1, as_query},
                     {"match", EXPRESSION_MATCH, 2, as_value},
                     {"search", EXPRESSION_SEARCH, 2, as_value}};
    size_t index = 0;
    while (index < COUNT_OF(functions) && !text_equal(functions[index].name, name))
        index++;
    if (index == COUNT_OF(functions))
        return scan_fail(scanner, "the functions are length, count, value, match and search");
    Expression *call = new_expression(scanner, (Expression){.kind = functions[index].kind});
    Expression **slot = &call->operands;
    for (int left = functions[index].argument_count; left--; slot = &(*slot)->next) {
        *slot = functions[index].as_argument(scanner, read_operand(scanner));
        if (!*slot || !scan_take_spaced(scanner, left ? "," : ")"))
            return scan_fail(scanner, left ? "expected ',' and a pattern" : "expected ')'");
    }
    return call;
}

static bool descend(Scanner *scanner) {
    if (++scanner->depth > QUERY_MAX_DEPTH)
        scan_fail(scanner, "it nests too deeply");
    return !scanner->error;
}

/* A call, true, false or null. */
static Expression *read_word(Scanner *scanner) {
    const char *start = scanner->at;
    const Value *word = scan_name(scanner);
    if (word && scan_take(scanner, "(")) {
        Expression *call = descend(scanner) ? read_call(scanner, word->text) : NULL;
        scanner->depth--;
        return call;
    }
    ValueKind kind = word ? value_kind_of_plain(word->text, word->length) : VALUE_TEXT;
    if (kind != VALUE_TEXT)
        return new_expression(
            scanner,
            (Expression){.value = value_scalar(scanner->arena, kind, word->text, word->length)});
    scanner->at = start;
    return scan_fail(scanner, "expected @.name, a number or text in quotes");
}

static Expression *read_operand(Scanner *scanner) {
    scan_space(scanner);
    const Value *value = scan_variable(scanner);
    if (value)
        return new_expression(scanner, (Expression){.kind = EXPRESSION_VARIABLE, .value = value});
    if ((value = scan_string(scanner)) || (value = scan_number(scanner)))
        return new_expression(scanner, (Expression){.kind = EXPRESSION_LITERAL, .value = value});
    ExpressionKind kind = *scanner->at == '$' ? EXPRESSION_FROM_ROOT : EXPRESSION_FROM_CURRENT;
    if (!scan_take(scanner, "$") && !scan_take(scanner, "@"))
        return read_word(scanner);
    return new_expression(scanner, (Expression){.kind = kind, .segments = read_segments(scanner)});
}

static Expression *read_comparison(Scanner *scanner) {
    static const struct {
        const char *token;
        unsigned orders;
    } operators[] = {{"==", ORDER_SAME},
                     {"!=", ORDER_LESS | ORDER_GREATER | ORDER_UNRELATED},
                     {"<=", ORDER_LESS | ORDER_SAME},
                     {">=", ORDER_GREATER | ORDER_SAME},
                     {"<", ORDER_LESS},
                     {">", ORDER_GREATER}};
    Expression *left = read_operand(scanner);
    for (size_t i = 0; left && i < COUNT_OF(operators); i++) {
        if (!scan_take_spaced(scanner, operators[i].token))
            continue;
        if (!as_value(scanner, left))
            return NULL;
        left->next = as_value(scanner, read_operand(scanner));
        return new_expression(scanner, (Expression){.kind = EXPRESSION_COMPARE,
                                                    .orders = operators[i].orders,
                                                    .operands = left});
    }
    return as_test(scanner, left);
}

static Expression *read_test(Scanner *scanner) {
    bool is_negated = scan_take_spaced(scanner, "!");
    Expression *test = NULL;
    if (scan_take_spaced(scanner, "(")) {
        test = read_disjunction(scanner);
        if (!scan_take_spaced(scanner, ")"))
            return scan_fail(scanner, "expected ')'");
    } else {
        test = is_negated ? as_test(scanner, read_operand(scanner)) : read_comparison(scanner);
    }
    if (!is_negated || !test)
        return test;
    return new_expression(scanner, (Expression){.kind = EXPRESSION_NOT, .operands = test});
}

/* The operands form one list, so that a long chain costs no depth. */
static Expression *read_chain(Scanner *scanner, ExpressionKind kind, const char *token,
                              Expression *(*read_part)(Scanner *)) {
    Expression *first = read_part(scanner);
    for (Expression *last = first; last && scan_take_spaced(scanner, token); last = last->next)
        last->next = read_part(scanner);
    if (!first || !first->next)
        return first;
    return new_expression(scanner, (Expression){.kind = kind, .operands = first});
}

static Expression *read_conjunction(Scanner *scanner) {
    return read_chain(scanner, EXPRESSION_AND, "&&", read_test);
}

static Expression *read_disjunction(Scanner *scanner) {
    Expression *expression =
        descend(scanner) ? read_chain(scanner, EXPRESSION_OR, "||", read_conjunction) : NULL;
    scanner->depth--;
    return expression;
}

static void read_index_or_slice(Scanner *scanner, Selector *selector) {
    selector->has_start = scan_integer(scanner, &selector->start);
    selector->kind = scan_take_spaced(scanner, ":") ? SELECT_SLICE : SELECT_INDEX;
    if (selector->kind == SELECT_INDEX) {
        if (!selector->has_start)
            scan_fail(scanner, "expected a name in quotes, an index, a slice, * or a filter");
        return;
    }
    scan_space(scanner);
    selector->has_end = scan_integer(scanner, &selector->end);
    selector->step = 1;
    if (scan_take_spaced(scanner, ":")) {
        scan_space(scanner);
        scan_integer(scanner, &selector->step);
    }
}

/* Reads what may stand both after a dot and in brackets, where names are spelt differently. */
static bool read_member(Scanner *scanner, const Value *(*read_name)(Scanner *),
                        Selector *selector) {
    const Value *variable = scan_variable(scanner);
    if (variable && !value_is_scalar(variable))
        scan_fail(scanner, "expected a name or an index, but the variable is a structure");
    selector->name = variable ? variable : read_name(scanner);
    selector->kind = variable ? SELECT_KEY : selector->name ? SELECT_NAME : SELECT_ALL;
    return selector->name || scan_take(scanner, "*");
}

/* Reads a list of selectors and its `]`, from after the `[`. */
static Selector *grammar_read_selectors(Scanner *scanner) {
    Selector *first = NULL;
    Selector **slot = &first;
    do {
        Selector *selector = *slot = ARENA_NEW(scanner->arena, Selector);
        slot = &selector->next;
        scan_space(scanner);
        if (scan_take(scanner, "?"))
            *selector = (Selector){.kind = SELECT_FILTER, .filter = read_disjunction(scanner)};
        else if (!read_member(scanner, scan_string, selector))
            read_index_or_slice(scanner, selector);
    } while (scan_take_spaced(scanner, ","));
    scan_space(scanner);
    return scan_take(scanner, "]") ? first : scan_fail(scanner, "expected ']'");
}

static Segment *read_segment(Scanner *scanner) {
    Segment segment = {.start = (size_t)(scanner->at - scanner->source->text)};
    segment.is_descendant = scan_take_spaced(scanner, "..");
    if (segment.is_descendant ? scan_take(scanner, "[") : scan_take_spaced(scanner, "[")) {
        segment.selectors = grammar_read_selectors(scanner);
    } else if (segment.is_descendant || scan_take_spaced(scanner, ".")) {
        segment.selectors = ARENA_NEW(scanner->arena, Selector);
        if (!read_member(scanner, scan_name, segment.selectors))
            return scan_fail(scanner, "expected a name or *");
    } else {
        return NULL;
    }
    segment.end = (size_t)(scanner->at - scanner->source->text);
    return arena_copy(scanner->arena, &segment, sizeof segment);
}

/* Reads the segments that follow a `$` or an `@`; NULL if there is none. */
static Segment *read_segments(Scanner *scanner) {
    Segment *first = read_segment(scanner);
    for (Segment *last = first; last; last = last->next)
        last->next = read_segment(scanner);
    return first;
}

bool query_is_standard(const char *text) {
    return text[0] == '$' && (!text[1] || strchr(".[ \t\r\n", text[1]));
}

/* Brackets that RFC 9535 cannot read hold a plain key, unless they look like a filter. */
static void read_brackets(Scanner *scanner, const char *key_end, Segment *segment) {
    Scanner trial = *scanner;
    trial.at++;
    bool is_filter = scan_take_spaced(&(Scanner){.at = trial.at}, "?") &&
                     (!key_end || strpbrk(segment->key, "@$(=<>"));
    Selector *selectors = grammar_read_selectors(&trial);
    if (trial.error && key_end && !is_filter) {
        scanner->at = key_end;
        return;
    }
    *scanner = trial;
    segment->selectors = selectors;
    if (trial.at != key_end)
        segment->key = NULL;
}

static Segment *read_ordinary_segment(Scanner *scanner) {
    const char *text = scanner->source->text;
    Segment *segment = ARENA_NEW(scanner->arena, Segment);
    segment->start = (size_t)(scanner->at - text);
    segment->is_descendant = scan_take(scanner, "..");
    Buffer key = {0};
    const char *key_end =
        plain_key_read(scanner->at, !segment->start || segment->is_descendant, &key);
    segment->key = buffer_finish(&key, scanner->arena);
    if (*scanner->at == '[') {
        read_brackets(scanner, key_end, segment);
    } else if (key_end) {
        scanner->at = key_end;
        if (text_equal(segment->key, "*"))
            segment->selectors =
                arena_copy(scanner->arena, &(Selector){.kind = SELECT_ALL}, sizeof(Selector));
    } else {
        scan_fail(scanner, "expected a key, as in json.items[0].id or json[\"a.b\"]");
    }
    segment->end = (size_t)(scanner->at - text);
    return segment;
}

const char *query_parse(Arena *arena, const PathSource *source, Query *query) {
    Scanner scanner = {.arena = arena, .source = source, .at = source->text};
    *query = (Query){.text = source->text, .is_standard = query_is_standard(source->text)};
    if (query->is_standard) {
        scanner.at++;
        query->segments = read_segments(&scanner);
    } else {
        Segment *last = query->segments = read_ordinary_segment(&scanner);
        for (; *scanner.at; last = last->next)
            last->next = read_ordinary_segment(&scanner);
    }
    if (scanner.at != source->text + source->length)
        scan_fail(&scanner, "expected '.', '[' or the end");
    if (!scanner.error && scanner.next_variable < source->variable_count) {
        scanner.at = source->text + source->variables[scanner.next_variable].start;
        scan_fail(&scanner, "expected a whole filter around the variable");
    }
    if (!scanner.error)
        return NULL;
    const char *place =
        *scanner.error_at ? arena_format(arena, "'%s'", scanner.error_at) : "the end";
    return arena_format(arena, "'%s' is not a path: %s, at %s", source->text, scanner.error, place);
}

static const Value *stand_in(void *context, const Value *reference, bool is_in_filter) {
    (void)context;
    return is_in_filter ? reference : NULL;
}

const char *query_check(const Reader *reader, const Value *written, bool has_free_names) {
    bool is_standard = query_is_standard(written->text);
    Arena scratch = {0};
    PathSource source;
    if ((!has_free_names || is_standard || strstr(written->text, "[?")) &&
        strpbrk(written->text, "$.[") &&
        path_source_read(&scratch, written, stand_in, NULL, &source)) {
        const char *error = query_parse(&scratch, &source, &(Query){0});
        if (error)
            READER_ERROR(reader, written, "%s", error);
    }
    arena_free(&scratch);
    return is_standard ? "json" : written->text;
}
