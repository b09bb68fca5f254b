#include "json_values.h"
#include "step/variables/template.h"
#include "step/variables/variables.h"

static Fault fault;

static const Value *expand(const char *text) {
    const Value *vars = json("{'name':'tea','n':7,'empty':'','a.b':1,'a':{'b':2,'c}.d':3},"
                             "'items':[4,5],'raw':'${name}'}");
    return template_expand(&arena, value_text(&arena, text), scope_set_all(&arena, NULL, vars),
                           &fault);
}

static void assert_fault(const char *text, const char *part) {
    assert_null(expand(text));
    assert_contains(fault.message, part);
}

TEST(references_expand_once) {
    assert_json(expand("${name}-${n} $${name} ${raw} $x"), "'tea-7 ${name} ${name} $x'");
    assert_json(expand("${items}"), "[4,5]");
    assert_json(expand("x${items}"), "'x[4,5]'");
    assert_json(expand("${a.b}${a[\"b\"]}${a[\"c}.d\"]}${items[0]}${items[-1]}"), "'12345'");
    setenv("TEMPLATE_TEST", "yes", 1);
    assert_json(expand("${env.TEMPLATE_TEST}"), "'yes'");
}

TEST(defaults_apply_to_undefined_or_empty) {
    assert_json(expand("${no:-a}${empty:-b}${name:-c}${a.z:-d}${no:-}"), "'abtead'");
    assert_json(expand("${no:-${n}}"), "7");
    assert_json(expand("${no:-{}}"), "'{}'");
}

TEST(faults_say_what_is_wrong) {
    assert_fault("${nmae}", "did you mean 'name'?");
    assert_fault("${items[2]}", "items is a list of 2 items");
    assert_fault("${name", "not closed");
    assert_fault("${}", "not a variable");
}

TEST(size_and_depth_are_bounded) {
    const Scope *scope = scope_set(&arena, NULL, "big", value_text(&arena, repeated('x', 9 << 20)));
    scope = scope_set(&arena, scope, "deep",
                      json(arena_format(&arena, "%s%s", repeated('[', 100), repeated(']', 100))));
    assert_null(template_expand(&arena, json("'${big}${big}'"), scope, &fault));
    assert_contains(fault.message, "16 MiB");
    assert_non_null(template_expand(&arena, json("'${deep}'"), scope, &fault));
    assert_null(template_expand(&arena, json("['${deep}']"), scope, &fault));
    assert_contains(fault.message, "limit of 100");
}

/* The variables as JSON, or else the errors. */
static const char *resolve(const char *included_vars, const char *own_vars) {
    Library included = {.vars = json(included_vars)};
    Library own = {.vars = json(own_vars), .layer_count = 2};
    own.layers = (const Library *[]){&included, &own};
    const Scope *scope = scope_set_all(&arena, NULL, json("{'cli':'${x}'}"));
    Diagnostics diagnostics = {0};
    Buffer out = {0};
    if (variables_resolve(&arena, &own, scope, &scope, &diagnostics))
        json_write(&out, scope_to_map(&arena, scope));
    diagnostics_write(&diagnostics, &out, false);
    diagnostics_free(&diagnostics);
    return buffer_finish(&out, &arena);
}

TEST(vars_name_each_other_in_any_order) {
    assert_string_equal(resolve("{'a':'${b}!','b':0}", "{'b':'${c.d}','c':{'d':'${cli}'},'cli':1}"),
                        requote("{'a':'${x}!','b':'${x}','c':{'d':'${x}'},'cli':'${x}'}"));
    assert_string_equal(resolve("{}", "{'a':'${b}','b':'${a}','c':'${a}'}"),
                        "error: variables form a cycle: a -> b -> a\n");
    assert_string_equal(resolve("{}", "{'a':'${b}','b':'${nothing}'}"),
                        "error: undefined variable 'nothing'\n");
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(references_expand_once),
        cmocka_unit_test(defaults_apply_to_undefined_or_empty),
        cmocka_unit_test(faults_say_what_is_wrong),
        cmocka_unit_test(size_and_depth_are_bounded),
        cmocka_unit_test(vars_name_each_other_in_any_order),
    };
    return cmocka_run_group_tests(tests, NULL, free_arena);
}
