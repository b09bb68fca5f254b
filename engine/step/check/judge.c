#include "step/check/judge.h"

#include "base/json.h"
#include "base/text.h"
#include "scenario/path/parse.h"
#include "scenario/text/reference.h"
#include "step/check/locate.h"
#include "step/check/matcher.h"
#include "step/check/xpath.h"

#include <string.h>

typedef struct Judge {
    Arena *arena;
    Subject *subject;
    const Scope *scope;
    Fault *fault;
    bool lacks_json; /* a path needed the output as JSON, and it is not */
    bool is_joined;  /* the latest path led to a header that came more than once */
} Judge;

static bool is_cut(const Subject *subject, const char *field) {
    for (const char *const *name = subject->cut_fields; name && *name; name++)
        if (text_equal(*name, field))
            return true;
    return false;
}

/* The field that `json` parses and that a capture reads by default; NULL if there is none. */
static const char *main_output(const Subject *subject) {
    if (value_get(subject->fields, "stdout"))
        return "stdout";
    return value_get(subject->fields, "body") ? "body" : NULL;
}

static bool parse_output(Judge *judge, const Target *target) {
    Subject *subject = judge->subject;
    const char *field = main_output(subject);
    if (is_cut(subject, field))
        return matcher_refuse_cut(judge->arena, target->path, target->at, judge->fault);
    if (subject->json)
        return true;
    const Value *text = template_text_of(judge->arena, value_get(subject->fields, field));
    Buffer error = {0};
    subject->json = json_parse(judge->arena, text->text, text->length, &error);
    if (!subject->json)
        fault_set(judge->fault, judge->arena, target->at, "%s: %s is not JSON: %s", target->path,
                  field, text->length ? buffer_text(&error) : "it is empty");
    judge->lacks_json = !subject->json && !text_starts_with(buffer_text(&error), JSON_TOO_DEEP);
    buffer_free(&error);
    return subject->json != NULL;
}

static bool is_repeated_header(const Judge *judge, const Query *query, PathStart start) {
    start.value = value_get(judge->subject->fields, "header_values");
    if (!start.value || !start.segments)
        return false;
    PathOutcome values = jsonpath_follow(judge->arena, query, start);
    return !values.is_query && values.value && values.value->length > 1;
}

/* Whether the expectation takes joined values for one, and so may hold by mistake. */
static bool misreads_joined(const Value *expectation) {
    const Value *negated = value_get(expectation, "not");
    const char *pattern = value_get_text(negated, "matches");
    bool seeks_a_part = value_get(negated, "contains") || value_get(negated, "exists") ||
                        (pattern && !strpbrk(pattern, "^$"));
    return value_get(expectation, "length") || (negated && !seeks_a_part);
}

static bool follow(Judge *judge, const Query *query, Target *target) {
    const Value *fields = judge->subject->fields;
    const Segment *first = query->segments;
    const char *field = query->is_standard ? "json" : first->is_descendant ? NULL : first->key;
    const Value *root = field ? value_get(fields, field) : NULL;
    target->rules.is_typed = text_equal(field, "json");
    target->is_cut = is_cut(judge->subject, field);
    if (!root && target->rules.is_typed && main_output(judge->subject)) {
        if (!parse_output(judge, target))
            return false;
        root = judge->subject->json;
    }
    if (!root && query->is_standard)
        return fault_set(judge->fault, judge->arena, target->at,
                         "%s cannot be judged: the result has no json", target->path);
    PathStart start = {
        .segments = root && !query->is_standard ? first->next : first,
        .value = root ? root : fields,
        .name = "the result",
        .any_case = root && (text_equal(field, "headers") || text_equal(field, "header_values"))};
    judge->is_joined = text_equal(field, "headers") && is_repeated_header(judge, query, start);
    target->rules.ignores_final_newlines = !target->rules.is_typed && !first->next;
    return locate_follow(judge->arena, query, start, target, judge->fault);
}

/* A path that leads nowhere is no failure yet: the target then has no value. */
static bool locate(Judge *judge, const Value *written, Target *target) {
    if (xpath_applies(written, judge->subject))
        return xpath_locate(judge->arena, written, judge->subject, judge->scope, target,
                            judge->fault);
    PathSource source;
    if (!locate_expand(judge->arena, written, judge->scope, &source, target, judge->fault))
        return false;
    /* A field whose whole name has dots wins over a path, as a variable does. */
    bool is_one_name = value_get(judge->subject->fields, source.text);
    Query query;
    return locate_parse(judge->arena, &source, is_one_name, target, &query, judge->fault) &&
           follow(judge, &query, target);
}

bool judge_expect(Arena *arena, const Value *expect, Subject *subject, const Scope *scope,
                  Fault *fault) {
    Judge judge = {.arena = arena, .subject = subject, .scope = scope, .fault = fault};
    for (size_t i = 0; expect && i < expect->length; i++) {
        Target target;
        judge.is_joined = false;
        if (!locate(&judge, value_key_at(expect, i), &target)) {
            /* Output that is not JSON must not hide an undefined variable in the expectation. */
            if (judge.lacks_json && template_expand(arena, value_at(expect, i), scope, fault))
                fault->lacks_json = true;
            return false;
        }
        if (judge.is_joined && misreads_joined(value_at(expect, i)))
            subject->warning = arena_format(arena,
                                            "%s came more than once, and is checked as one joined "
                                            "text; header_values%s is the list of its values",
                                            target.path, target.path + strcspn(target.path, ".["));
        if (!matcher_check(arena, &target, value_at(expect, i), scope, subject->context, fault))
            return false;
    }
    return true;
}

bool judge_variables(Arena *arena, const Value *expect, const Scope *scope,
                     const CheckContext *context, Fault *fault) {
    for (size_t i = 0; i < expect->length; i++) {
        Target target;
        if (!locate_variable(arena, value_key_at(expect, i), scope, &target, fault))
            return false;
        if (matcher_check(arena, &target, value_at(expect, i), scope, context, fault))
            continue;
        /* As anywhere else, an undefined variable is an error and no wrong result. */
        if (!target.value && fault->is_undecided)
            *fault = (Fault){.message = fault->message,
                             .at = fault->at,
                             .lacks_value = fault->lacks_value && !target.is_undefined};
        return false;
    }
    return true;
}

bool judge_expects_field(const Value *expect, const char *field) {
    size_t length = strlen(field);
    for (size_t i = 0; expect && i < expect->length; i++) {
        const char *path = value_key_at(expect, i)->text;
        if (query_is_standard(path))
            path = "json";
        if (text_starts_with(path, field) && strcspn(path, ".[") == length)
            return true;
    }
    return false;
}

/* Narrows the target to the pattern's first group. */
static bool extract(const Judge *judge, const Value *written, Target *target) {
    const Value *pattern = template_expand(judge->arena, written, judge->scope, judge->fault);
    const Value *text = template_text_of(judge->arena, target->value);
    bool is_found = false;
    Span span = {0};
    if (!pattern || !matcher_search(judge->arena, pattern, text, target->is_cut, &is_found, &span,
                                    judge->fault))
        return false;
    if (is_found) {
        target->value = value_bytes(judge->arena, text->text + span.start, span.length);
        target->is_cut &= span.start + span.length == text->length;
        target->rules.is_typed = false;
    } else if (!target->is_cut) {
        *judge->fault =
            (Fault){.message = arena_format(
                        judge->arena, "%s does not match the regular expression", target->path),
                    .at = written,
                    .expected = pattern,
                    .actual = text,
                    .relation = "matches"};
        return false;
    }
    return true;
}

static bool locate_source(Judge *judge, const Value *rule, Target *target) {
    const Value *from = rule->kind == VALUE_MAP ? value_get_option(rule, "from") : rule;
    if (!from && main_output(judge->subject)) {
        Value *output = arena_copy(
            judge->arena, value_text(judge->arena, main_output(judge->subject)), sizeof(Value));
        output->line = rule->line;
        output->column = rule->column;
        from = output;
    }
    if (from && value_is_scalar(from))
        return locate(judge, from, target);
    return fault_set(judge->fault, judge->arena, rule,
                     "a capture is a path, or a mapping with 'from' and 'regex'");
}

/* Narrows a query's target to its only match, if the rule says `one: true`. */
static bool take_only_match(const Judge *judge, const Value *rule, Target *target) {
    const Value *one = value_get_option(rule, "one");
    bool wants_one = false;
    if (!target->is_query || !one || !value_to_bool(one, &wants_one) || !wants_one)
        return true;
    if (target->value->length > 1)
        return fault_set(judge->fault, judge->arena, target->at, "%s has %u matches, not one",
                         target->path, target->value->length);
    target->value = target->value->items[0];
    return true;
}

static const Value *capture_one(Judge *judge, const Value *rule) {
    Target target = {0};
    if (!locate_source(judge, rule, &target))
        return NULL;
    if (!target.value || (target.is_query && !target.value->length)) {
        fault_set(judge->fault, judge->arena, target.at, "%s", target.missing);
        return NULL;
    }
    const Value *pattern = value_get_option(rule, "regex");
    if (!take_only_match(judge, rule, &target) || (pattern && !extract(judge, pattern, &target)))
        return NULL;
    if (target.is_cut) {
        matcher_refuse_cut(judge->arena, target.path, rule, judge->fault);
        return NULL;
    }
    const Value *value = target.value;
    if (value->kind == VALUE_TEXT && !target.rules.is_typed) {
        size_t length = text_trim_newlines(value->text, value->length);
        if (length < value->length)
            value = value_bytes(judge->arena, value->text, length);
    }
    if (template_text_of(judge->arena, value)->length <= VARIABLE_LIMIT)
        return value;
    fault_set(judge->fault, judge->arena, rule, "%s is larger than the limit of %d MiB",
              target.path, VARIABLE_LIMIT_MIB);
    return NULL;
}

bool judge_capture(Arena *arena, const Value *capture, Subject *subject, const Scope *scope,
                   ValueVec *captured, Fault *fault) {
    Fault latest = {0};
    Judge judge = {.arena = arena, .subject = subject, .scope = scope, .fault = &latest};
    bool all_found = true;
    for (size_t i = 0; capture && i < capture->length; i++) {
        const Value *name = value_key_at(capture, i);
        const Value *value = capture_one(&judge, value_at(capture, i));
        if (value) {
            VEC_PUSH(*captured, name);
            VEC_PUSH(*captured, value);
        } else if (all_found) {
            all_found = false;
            *fault = latest;
            fault->message =
                arena_format(arena, "cannot capture '%s': %s", name->text, latest.message);
        }
    }
    return all_found;
}

/* Returns what is wrong with the line, or NULL. It is never quoted: it may be part of a secret. */
static const char *export_line(Arena *arena, const char *line, size_t length, ValueVec *captured) {
    const char *equals = memchr(line, '=', length);
    if (!equals || equals == line) {
        while (length && (line[length - 1] == ' ' || line[length - 1] == '\t'))
            length--;
        return length ? "is not name=value" : NULL;
    }
    size_t name_length = (size_t)(equals - line);
    if (length - name_length - 1 > VARIABLE_LIMIT)
        return arena_format(arena, "is larger than the limit of %d MiB", VARIABLE_LIMIT_MIB);
    VEC_PUSH(*captured, value_bytes(arena, line, name_length));
    VEC_PUSH(*captured, value_bytes(arena, equals + 1, length - name_length - 1));
    return NULL;
}

bool judge_export_lines(Arena *arena, const char *text, size_t length, ValueVec *captured,
                        Fault *fault) {
    bool all_read = true;
    for (size_t at = 0, number = 1; at < length; number++) {
        const char *newline = memchr(text + at, '\n', length - at);
        size_t size = newline ? (size_t)(newline - text) + 1 - at : length - at;
        const char *problem =
            export_line(arena, text + at, text_trim_newlines(text + at, size), captured);
        if (problem && all_read)
            all_read =
                fault_set(fault, arena, NULL, "line %zu of $INSDOG_EXPORT %s", number, problem);
        at += size;
    }
    return all_read;
}
