/* Two parts, both JSON: a schema and a value. */
#include "fuzz.h"
#include "step/json_schema/validate.h"

static SchemaOutcome validate(const JsonSchema *schema, const Value *value) {
    enum { WORK_LIMIT = 200 * 1000 };
    Buffer why = {0};
    SchemaOutcome outcome = json_schema_validate(schema, value, "json", WORK_LIMIT, &why);
    INVARIANT((outcome == SCHEMA_VALID) == (why.length == 0));
    buffer_free(&why);
    return outcome;
}

/* Within `not`, validation stops at the first failure, which must not change the verdict. */
static void check_negation(const JsonSchema *schema, const Value *value) {
    SchemaRule rule = {.keyword = KEYWORD_NOT, .operand = schema->part->value, .schemas = &schema};
    JsonSchema negation = {.part = schema->part, .rules[KEYWORD_NOT] = &rule};
    SchemaOutcome outcome = validate(schema, value);
    INVARIANT(outcome == SCHEMA_UNDECIDED || validate(&negation, value) != outcome);
}

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size) {
    Arena arena = {0};
    Input input = {(const char *)data, size};
    const Value *schema = input_json(&input, &arena);
    const Value *value = input_json(&input, &arena);
    if (schema) {
        CompiledSchema compiled = json_schema_compile(schema, NULL);
        INVARIANT(!compiled.problem || (!compiled.root && *compiled.problem));
        if (compiled.root && value)
            check_negation(compiled.root, value);
        json_schema_free(&compiled);
    }
    arena_free(&arena);
    return 0;
}
