#include "step/json_schema/validate.h"

#include "base/text.h"
#include "step/json_schema/assertions.h"
#include "step/json_schema/formats.h"

/* One schema being applied to one value. */
typedef struct Visit {
    Validation *validation;
    const JsonSchema *schema;
    const Instance *instance;
    bool *evaluated; /* for each item or entry; NULL if no `unevaluated` keyword will ask */
} Visit;

#define FAIL(visit, keyword, ...)                                                                  \
    validation_fail((visit)->validation, (visit)->schema, keyword, (visit)->instance, __VA_ARGS__)

static bool apply(Validation *validation, const JsonSchema *schema, const Instance *instance,
                  bool *evaluated);

static bool goes_on(const Visit *visit, bool holds) {
    return (holds || !visit->validation->is_quiet) && validation_spend(visit->validation, 1);
}

static bool apply_here(const Visit *visit, const JsonSchema *schema) {
    Instance same = *visit->instance;
    same.whole = same.whole ? same.whole : visit->schema;
    return apply(visit->validation, schema, &same, visit->evaluated);
}

static bool apply_quietly(Validation *validation, const JsonSchema *schema,
                          const Instance *instance, bool *evaluated) {
    bool was_quiet = validation->is_quiet;
    validation->is_quiet = true;
    Instance apart = *instance;
    apart.whole = NULL;
    bool holds = apply(validation, schema, &apart, evaluated);
    validation->is_quiet = was_quiet;
    return holds;
}

static Instance member_of(const Instance *parent, size_t index) {
    const Value *value = parent->value;
    if (value->kind == VALUE_LIST)
        return (Instance){value->items[index], parent, NULL, index, NULL};
    return (Instance){value_at(value, index), parent, value_key_at(value, index), index, NULL};
}

static bool apply_to_member(const Visit *visit, const JsonSchema *schema, size_t index) {
    Instance member = member_of(visit->instance, index);
    if (visit->evaluated)
        visit->evaluated[index] = true;
    return apply(visit->validation, schema, &member, NULL);
}

static bool apply_alternatives(const Visit *visit, const SchemaRule *rule) {
    bool wants_one = rule->keyword == KEYWORD_ONE_OF;
    size_t fitting = 0;
    for (size_t i = 0; i < rule->operand->length && (!fitting || wants_one || visit->evaluated) &&
                       goes_on(visit, true);
         i++)
        fitting +=
            apply_quietly(visit->validation, rule->schemas[i], visit->instance, visit->evaluated);
    return (wants_one ? fitting == 1 : fitting > 0) ||
           FAIL(visit, rule->keyword, "fails %s: it fits %zu of %u", keyword_name(rule->keyword),
                fitting, rule->operand->length);
}

/* For allOf, and for dependencies, whose schemas each count only if their key is there. */
static bool apply_all(const Visit *visit, const SchemaRule *rule) {
    const Value *value = visit->instance->value;
    bool holds = true;
    for (size_t i = 0; i < rule->operand->length && goes_on(visit, holds); i++)
        if (rule->keyword == KEYWORD_ALL_OF ||
            (rule->schemas[i] && validation_spend(visit->validation, value->length / 4) &&
             value_get(value, value_key_at(rule->operand, i)->text)))
            holds &= apply_here(visit, rule->schemas[i]);
    return holds;
}

static bool apply_condition(const Visit *visit, const SchemaRule *rule) {
    bool is_met =
        apply_quietly(visit->validation, rule->schemas[0], visit->instance, visit->evaluated);
    const SchemaRule *branch = visit->schema->rules[is_met ? KEYWORD_THEN : KEYWORD_ELSE];
    return !branch || apply_here(visit, branch->schemas[0]);
}

static bool apply_contains(const Visit *visit, const SchemaRule *rule) {
    size_t count = 0;
    for (size_t i = 0; i < visit->instance->value->length && goes_on(visit, true); i++) {
        Instance item = member_of(visit->instance, i);
        bool fits = apply_quietly(visit->validation, rule->schemas[0], &item, NULL);
        count += fits;
        if (fits && visit->evaluated && visit->schema->part->draft != DRAFT_2019)
            visit->evaluated[i] = true;
    }
    const SchemaRule *least = visit->schema->rules[KEYWORD_MIN_CONTAINS];
    const SchemaRule *most = visit->schema->rules[KEYWORD_MAX_CONTAINS];
    const SchemaRule *broken = most && count > assertion_count(most) ? most : NULL;
    if (count < (least ? assertion_count(least) : 1))
        broken = least ? least : rule;
    return !broken || FAIL(visit, broken->keyword, "fails %s: %zu of its items fit",
                           keyword_name(broken->keyword), count);
}

static bool apply_to_item(const Visit *visit, size_t index) {
    const SchemaRule *prefix = visit->schema->rules[KEYWORD_PREFIX_ITEMS];
    const SchemaRule *rest = visit->schema->rules[KEYWORD_ITEMS];
    if (rest && rest->operand->kind == VALUE_LIST) {
        prefix = rest;
        rest = visit->schema->rules[KEYWORD_ADDITIONAL_ITEMS];
    }
    if (prefix && index < prefix->operand->length)
        return apply_to_member(visit, prefix->schemas[index], index);
    return !rest || apply_to_member(visit, rest->schemas[0], index);
}

static bool apply_to_entry(const Visit *visit, size_t index) {
    SchemaRule *const *rules = visit->schema->rules;
    const Value *key = value_key_at(visit->instance->value, index);
    const SchemaRule *patterns = rules[KEYWORD_PATTERN_PROPERTIES];
    validation_spend(visit->validation, key->length / 16);
    const JsonSchema *named =
        rules[KEYWORD_PROPERTIES] ? map_get(&rules[KEYWORD_PROPERTIES]->names, key->text) : NULL;
    bool holds = !named || apply_to_member(visit, named, index);
    bool is_additional = !named;
    for (size_t i = 0; patterns && i < patterns->operand->length && goes_on(visit, holds); i++) {
        if (validation_search(visit->validation, patterns->patterns[i], key)) {
            is_additional = false;
            holds &= apply_to_member(visit, patterns->schemas[i], index);
        }
    }
    if (is_additional && rules[KEYWORD_ADDITIONAL_PROPERTIES])
        holds &= apply_to_member(visit, rules[KEYWORD_ADDITIONAL_PROPERTIES]->schemas[0], index);
    if (rules[KEYWORD_PROPERTY_NAMES]) {
        /* A YAML key can be a number, but a name is always text. */
        Value text = {.kind = VALUE_TEXT, .length = key->length, .text = key->text};
        Instance name = {&text, visit->instance, key, index, NULL};
        holds &= apply(visit->validation, rules[KEYWORD_PROPERTY_NAMES]->schemas[0], &name, NULL);
    }
    return holds;
}

/* The outermost dynamic anchor of the reference's name wins over its written target. */
static const JsonSchema *target_of(Validation *validation, const SchemaRule *rule) {
    const JsonSchema *target = rule->schemas[0];
    for (const DynamicScope *scope = validation->scope; rule->anchor && scope; scope = scope->outer)
        for (const DynamicAnchor *anchor = scope->anchors;
             anchor && validation_spend(validation, 1); anchor = anchor->next)
            if (text_equal(anchor->name, rule->anchor))
                target = anchor->schema;
    return target;
}

static bool apply_rule(const Visit *visit, const SchemaRule *rule) {
    switch (rule->keyword) {
    case KEYWORD_REF:
    case KEYWORD_DYNAMIC_REF:
    case KEYWORD_RECURSIVE_REF:
        return apply_here(visit, target_of(visit->validation, rule));
    case KEYWORD_DEPENDENCIES:
        return assertion_holds(visit->validation, visit->schema, rule, visit->instance) &&
               apply_all(visit, rule);
    case KEYWORD_ALL_OF:
    case KEYWORD_DEPENDENT_SCHEMAS:
        return apply_all(visit, rule);
    case KEYWORD_ANY_OF:
    case KEYWORD_ONE_OF:
        return apply_alternatives(visit, rule);
    case KEYWORD_NOT:
        return !apply_quietly(visit->validation, rule->schemas[0], visit->instance, NULL) ||
               FAIL(visit, KEYWORD_NOT, "fits what 'not' forbids");
    case KEYWORD_IF:
        return apply_condition(visit, rule);
    case KEYWORD_CONTAINS:
        return visit->instance->value->kind != VALUE_LIST || apply_contains(visit, rule);
    default:
        return assertion_holds(visit->validation, visit->schema, rule, visit->instance);
    }
}

static bool apply_rules(const Visit *visit, const SchemaRule *unevaluated, size_t member_count) {
    const Value *value = visit->instance->value;
    bool is_allowed_null =
        value->kind == VALUE_NULL && assertion_is_on(visit->schema, KEYWORD_NULLABLE);
    bool holds = true;
    for (Keyword keyword = 0; keyword < KEYWORD_FIRST_PASSIVE; keyword++) {
        const SchemaRule *rule = visit->schema->rules[keyword];
        if (rule && (!is_allowed_null || keyword == KEYWORD_ENUM || keyword == KEYWORD_CONST) &&
            goes_on(visit, holds))
            holds &= apply_rule(visit, rule);
    }
    const char *format = visit->schema->format;
    if (format && validation_spend(visit->validation, value->length / 16) &&
        !format_holds(format, value))
        holds = FAIL(visit, KEYWORD_FORMAT, "fails format: %s", format);
    for (size_t i = 0; i < member_count && goes_on(visit, holds); i++) {
        holds &= value->kind == VALUE_LIST ? apply_to_item(visit, i) : apply_to_entry(visit, i);
        if (unevaluated && !visit->evaluated[i])
            holds &= apply_to_member(visit, unevaluated->schemas[0], i);
    }
    return holds;
}

/* Marks in `evaluated`, if given, the members that the schema has dealt with. The result means
 * nothing once the validation has a problem. */
static bool apply(Validation *validation, const JsonSchema *schema, const Instance *instance,
                  bool *evaluated) {
    enum { WORK_PER_VISIT = 4 };
    const Value *value = instance->value;
    size_t member_count = value_is_scalar(value) ? 0 : value->length;
    if (schema->part->problem)
        validation->problem = schema->part->problem;
    if (validation->depth >= VALIDATION_MOST_DEPTH)
        validation->problem = "the schema passed its depth limit; does a $ref lead back to itself?";
    const SchemaRule *unevaluated =
        schema->rules[value->kind == VALUE_LIST ? KEYWORD_UNEVALUATED_ITEMS
                                                : KEYWORD_UNEVALUATED_PROPERTIES];
    bool keeps_track = evaluated || unevaluated;
    if (!validation_spend(validation, WORK_PER_VISIT + (keeps_track ? member_count : 0)))
        return false;
    if (schema->is_false)
        return validation_fail(validation, schema, KEYWORD_COUNT, instance, "is not allowed");
    Visit visit = {validation, schema, instance,
                   keeps_track ? xcalloc(member_count + 1, sizeof(bool)) : NULL};
    DynamicScope scope = {schema->anchors, validation->scope};
    if (scope.anchors && (!scope.outer || scope.outer->anchors != scope.anchors))
        validation->scope = &scope;
    validation->depth++;
    bool holds = apply_rules(&visit, unevaluated, member_count);
    validation->depth--;
    validation->scope = scope.outer;
    /* A reported failure settles the verdict, and its members need not be reported again. */
    for (size_t i = 0; evaluated && (holds || !validation->is_quiet) && i < member_count; i++)
        evaluated[i] |= visit.evaluated[i];
    free(visit.evaluated);
    return holds;
}

SchemaOutcome json_schema_validate(const JsonSchema *schema, const Value *value, const char *path,
                                   size_t work_limit, Buffer *why) {
    Validation validation = {.path = path, .work_left = work_limit};
    bool holds = apply(&validation, schema, &(Instance){.value = value}, NULL);
    buffer_add_text(why,
                    validation.problem ? validation.problem : buffer_text(&validation.failures));
    if (!validation.problem && validation.failure_count > VALIDATION_SHOWN_FAILURES)
        buffer_format(why, "; and %zu more", validation.failure_count - VALIDATION_SHOWN_FAILURES);
    buffer_free(&validation.failures);
    if (validation.problem)
        return SCHEMA_UNDECIDED;
    return holds ? SCHEMA_VALID : SCHEMA_INVALID;
}
