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

TEST(functions_give_typed_values) {
    static const char *const cases[][2] = {
        {"${add(length(items), a.b)}", "3"},
        {"${add(0.1, 0.2)}", "0.3"},
        {"${add(99999999999999999999, 1)}", "100000000000000000000"},
        {"${add(1.10, -2)}", "-0.90"},
        {"${add(-1e2, 100)}", "0"},
        {"${add(007, 25e-1)}", "9.5"},
        {"${ upper( 'é}, :-' ) }", "'É}, :-'"},
        {"${length('né')}${lower('A')}${trim(' b\\n')}", "'2ab'"},
        {"${base64(name)} ${base64_decode('Pz8_')} ${url_encode('a b/é')}",
         "'dGVh ?\?? a%20b%2F%C3%A9'"},
        {"${xml_escape('<é a=\"\\'\">&amp;\\t\\r\\n')}",
         "'&lt;é a=&quot;&#39;&quot;&gt;&amp;amp;&#9;&#13;&#10;'"},
        {"${sha256('abc')}", "'ba7816bf8f01cfea414140de5dae2223b00361a396177a9cb410ff61f20015ad'"},
        {"${from_json(to_json(items))}", "[4,5]"},
        {"${random_int(-3, -3)}", "-3"},
        {"${length(random_text(9))}", "9"},
        {"${upper(raw)} ${upper(no):-x} ${other(no):-y}", "'${NAME} x y'"},
    };
    for (size_t i = 0; i < COUNT_OF(cases); i++)
        assert_json(expand(cases[i][0]), cases[i][1]);
}

TEST(wrong_calls_say_what_is_wrong) {
    assert_fault("${uper(name)}", "did you mean 'upper'?");
    assert_fault("${add(1)}", "takes 2 arguments, not 1");
    assert_fault("${upper(nmae)}", "did you mean 'name'?");
    assert_fault("${add(name, 1):-0}", "needs two numbers");
    assert_fault("${add(1e400, 1)}", "at most 400 digits");
    assert_fault("${add(1,)}", "not a well-formed call");
    assert_fault("${base64_decode('a!')}", "not base64");
    assert_fault("${xml_escape(base64_decode('YQBi'))}", "which XML cannot hold");
    assert_fault("${random_int(2, 1)}", "the smaller first");
    const char *deep = "name";
    for (int i = 0; i < 17; i++)
        deep = arena_format(&arena, "trim(%s)", deep);
    assert_fault(arena_format(&arena, "${%s}", deep), "at most 16 deep");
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
        cmocka_unit_test(functions_give_typed_values),
        cmocka_unit_test(wrong_calls_say_what_is_wrong),
        cmocka_unit_test(size_and_depth_are_bounded),
        cmocka_unit_test(vars_name_each_other_in_any_order),
    };
    return cmocka_run_group_tests(tests, NULL, free_arena);
}
