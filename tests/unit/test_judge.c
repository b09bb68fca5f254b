#include "json_values.h"
#include "step/check/judge.h"

static Fault fault;
static Subject subject;

static void given(const char *output) {
    ValueVec fields = {0};
    value_put(&arena, &fields, "exit", json("3"));
    value_put(&arena, &fields, "headers", json("{'ETag':'a'}"));
    value_put(&arena, &fields, "stdout", value_text(&arena, requote(output)));
    subject = (Subject){.fields = value_finish(&arena, VALUE_MAP, &fields)};
}

static bool judge(const char *expect) {
    const Scope *scope = scope_set_all(&arena, NULL, json("{'id':'7','rule':{'gt':0}}"));
    return judge_expect(&arena, json(expect), &subject, scope, &fault);
}

static void holds(const char *expect) {
    if (!judge(expect))
        fail_msg("%s: %s", expect, fault.message);
}

static void fails(const char *expect, const char *part) {
    assert_false(judge(expect));
    assert_contains(fault.message, part);
}

TEST(output_is_compared_as_text) {
    given("42\n");
    holds("{'stdout':42,'exit':'3','headers.etag':'a'}");
    holds("{'stdout':{'length':2,'OneOf':[1,42],'not':{'contains':'x'},'gt':41.5}}");
    fails("{'exit':0}", "exit: expected 0, got 3");
    fails("{'stdout':{'not':{'lt':50}}}", "expected not less than 50");
    fails("{'stdout':{'gt':1,'lenght':2}}", "did you mean 'length'?");
    fails("{'stdout':{'not':{'matches':'('}}}", "bad regular expression");
    given("a\né\n");
    holds("{'stdout':{'matches':'(?m)^é$','length':{'le':3}}}");
    fails("{'stdout':{'lt':1}}", "not a number");
    fails("{'json.a':1}", "stdout is not JSON");
}

TEST(numbers_compare_exactly) {
    given("[12345678901234567891, 1.0, -0.05, 0, 1e400]");
    holds("{'json[0]':{'gt':12345678901234567890},'json[1]':1,'json[2]':-5e-2}");
    holds("{'json[2]':{'lt':-0.049,'gt':-1},'json[3]':-0.0,'json[-1]':{'gt':9e399}}");
    fails("{'json[0]':12345678901234567890}", "json[0]");
}

TEST(json_keeps_its_types) {
    given("{'n':7,'s':'7','items':[{'a':1,'b':2}]}");
    holds("{'json.n':'${id}','json.items[0]':{'b':2,'a':1},'json.z':{'exists':false}}");
    holds("{'json.items':{'contains':{'a':1}},'json':{'contains':{'n':'${id}'}}}");
    fails("{'json.n':'7'}", "it is a number, not text");
    fails("{'json.s':7}", "it is text, not a number");
    fails("{'json.n':'${rule}'}", "got 7");
    fails("{'json.items[0]':{'a':1}}", "json.items[0].b is not expected");
    fails("{'json.itms[0]':{'not':1}}", "json.itms is missing: json has n, s, items");
}

TEST(cut_output_decides_only_what_it_can) {
    given("abc");
    subject.cut_fields = (const char *[]){"stdout", NULL};
    holds("{'stdout':{'contains':'b','matches':'a','exists':true}}");
    fails("{'stdout':'abc'}", "16 MiB");
    fails("{'stdout':{'not':{'contains':'z'}}}", "16 MiB");
    fails("{'json':1}", "16 MiB");
}

TEST(captures_go_on_past_a_miss) {
    given("{'id':7}\n");
    ValueVec captured = {0};
    const Value *capture = json("{'no':'json.x','id':'json.id','key':{'regex':'(i.)'},'x':'exit'}");
    assert_false(judge_capture(&arena, capture, &subject, NULL, &captured, &fault));
    assert_contains(fault.message, "cannot capture 'no'");
    assert_json(value_finish(&arena, VALUE_MAP, &captured), "{'id':7,'key':'id','x':3}");
}

TEST(export_lines_split_at_the_first_equals) {
    const char *lines = "a=1=2\r\n\n \nb=\nbad";
    ValueVec captured = {0};
    assert_false(judge_export_lines(&arena, lines, strlen(lines), &captured, &fault));
    assert_contains(fault.message, "line 5");
    assert_json(value_finish(&arena, VALUE_MAP, &captured), "{'a':'1=2','b':''}");
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(output_is_compared_as_text),
        cmocka_unit_test(numbers_compare_exactly),
        cmocka_unit_test(json_keeps_its_types),
        cmocka_unit_test(cut_output_decides_only_what_it_can),
        cmocka_unit_test(captures_go_on_past_a_miss),
        cmocka_unit_test(export_lines_split_at_the_first_equals),
    };
    return cmocka_run_group_tests(tests, NULL, free_arena);
}
