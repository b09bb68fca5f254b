/* The matcher `matches_schema`. */
#include "step/check/tests.h"
#include "step/json_schema/assertions.h"
#include "step/json_schema/validate.h"

static bool is_about_text(const JsonSchema *schema) {
    for (size_t hops = 0; hops < VALIDATION_MOST_DEPTH; hops++) {
        if (schema->rules[KEYWORD_TYPE])
            return assertion_names_type(schema->rules[KEYWORD_TYPE]->operand, "string");
        if (!schema->rules[KEYWORD_REF])
            break;
        schema = schema->rules[KEYWORD_REF]->schemas[0];
    }
    return false;
}

static Verdict judge_value(Trial *trial, const Target *target, const JsonSchema *schema) {
    const Value *value = target->value;
    /* A whole output is text whatever it spells, and `required` would pass any text. */
    if (target->rules.ignores_final_newlines && value->kind == VALUE_TEXT) {
        if (!is_about_text(schema))
            return undecided(trial, target,
                             "this is text, and the schema lacks 'type: string'; to check it as "
                             "JSON, use the path 'json'");
        value =
            value_bytes(trial->arena, value->text, text_trim_newlines(value->text, value->length));
    }
    Buffer why = {0};
    SchemaOutcome outcome =
        json_schema_validate(schema, value, target->path, SCHEMA_WORK_LIMIT, &why);
    const char *reason = buffer_finish(&why, trial->arena);
    if (outcome == SCHEMA_UNDECIDED)
        return undecided(trial, target, reason);
    if (outcome == SCHEMA_VALID)
        return HOLDS;
    return fails_because(trial, target,
                         arena_format(trial->arena, "does not match the schema: %s", reason));
}

Verdict test_matches_schema(Trial *trial, const Target *target, Expected expected) {
    CompiledSchema compiled = json_schema_compile(expected.value, trial->context->folder);
    Verdict verdict = UNDECIDED;
    if (compiled.root)
        verdict = judge_value(trial, target, compiled.root);
    else if (compiled.problem)
        undecided(trial, target,
                  arena_format(trial->arena, "invalid schema: %s", compiled.problem));
    else
        undecided(trial, target, "a schema file cannot be read here");
    json_schema_free(&compiled);
    return verdict;
}
