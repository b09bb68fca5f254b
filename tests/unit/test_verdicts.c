/* Every matcher and path form against every kind of value, plain and negated. A verdict is written
 * H (holds), F (fails) or ? (cannot be judged). */
#include "json_values.h"
#include "scenario/keys/expect.h"
#include "scenario/keys/matchers.h"
#include "step/check/judge.h"

static const char document[] =
    "{'null':null,'bool':true,'number':5,'text':'tea','digits':'5','empty':[],'list':[5,7],"
    "'map':{'a':5},'rows':[{'a':5},{'a':7}]}";

/* The columns of the table, in its groups: scalars, structures, absent values, output, queries. */
static const char *const paths[] = {
    "json.null",   "json.bool",   "json.number",    "json.text",
    "json.digits", "json.empty",  "json.list",      "json.map",
    "json.rows",   "json.absent", "json.rows.a",    "json.absent[*]",
    "stderr",      "log",         "json.rows[*].a", "json.rows[?@.a > 9]"};

static const struct {
    const char *expectation, *verdicts, *negated; /* `negated` only if it is no mirror image */
} table[] = {
    {"5", "FFHFF FFFF ??? H? ??", NULL},
    {"null", "HFFFF FFFF ??? F? ??", NULL},
    {"{'equals':'tea'}", "FFFHF FFFF ??? F? ??", NULL},
    {"[]", "FFFFF HFFF ??? F? FH", NULL},
    {"[5,7]", "FFFFF FHFF ??? ?? HF", "H???? HFHH ??? ?? FH"},
    {"{'a':5}", "FFFFF FFHF ??? ?? ??", "H???? HHFH ??? ?? ??"},
    {"{'not':5}", "HHFHH HHHH ??? F? ??", NULL},
    {"{'one_of':[5,'tea']}", "FFHHF FFFF ??? H? ??", NULL},
    {"{'one_of':5}", "????? ???? ??? ?? ??", NULL},
    {"{'contains':5}", "FFHFH FHFF ??? HH HF", NULL},
    {"{'contains':'a'}", "FFFHF FFHF ??? F? FF", NULL},
    {"{'contains':{'a':5}}", "????? FFHH ??? ?? FF", "????? H?FF ??? ?? ?H"},
    {"{'contains':[5,7]}", "????? FF?F ??? ?? FF", "????? H??H ??? ?? ?H"},
    {"{'matches':'5'}", "FFHFH FHHH ??? HH ??", NULL},
    {"{'matches':'^5$'}", "FFHFH FFFF ??? H? ??", NULL},
    {"{'lt':5}", "??F?F ???? ??? F? ??", NULL},
    {"{'le':5}", "??H?H ???? ??? H? ??", NULL},
    {"{'gt':4}", "??H?H ???? ??? H? ??", NULL},
    {"{'ge':6}", "??F?F ???? ??? F? ??", NULL},
    {"{'length':1}", "???FH FFHF ??? H? FF", NULL},
    {"{'length':'x'}", "????? ???? ??? ?? ??", NULL},
    {"{'exists':true}", "HHHHH HHHH F?? HH HF", NULL},
    {"{'exists':false}", "FFFFF FFFF H?? FF FH", NULL},
    {"{'is_a':'string'}", "FFFHH FFFF ??? H? ??", NULL},
    {"{'is_a':'number'}", "FFHFF FFFF ??? F? ??", NULL},
    {"{'is_a':'boolean'}", "FHFFF FFFF ??? F? ??", NULL},
    {"{'is_a':'null'}", "HFFFF FFFF ??? F? ??", NULL},
    {"{'is_a':'list'}", "FFFFF HHFH ??? F? ??", NULL},
    {"{'is_a':'mapping'}", "FFFFF FFHF ??? F? ??", NULL},
    {"{'is_a':'strng'}", "????? ???? ??? ?? ??", NULL},
    {"{'starts_with':'5'}", "???FH ???? ??? HH ??", NULL},
    {"{'ends_with':'5'}", "???FH ???? ??? H? ??", NULL},
    {"{'close_to':{'value':4.9,'within':0.1}}", "??H?H ???? ??? H? ??", NULL},
    {"{'close_to':{'value':5,'within':-1}}", "????? ???? ??? ?? ??", NULL},
    {"{'in_any_order':[7,5]}", "????? FH?F ??? ?? HF", NULL},
    {"{'any_item':{'gt':6}}", "????? FH?? ??? ?? HF", NULL},
    {"{'any_item':{'a':7}}", "????? F??H ??? ?? ?F", NULL},
    {"{'any_item':{'b':7}}", "????? F??? ??? ?? ?F", NULL},
    {"{'every_item':{'gt':4}}", "????? ?H?? ??? ?? H?", NULL},
    {"{'matches_schema':{'type':'array'}}", "FFFFF HHFH ??? ?? HH", NULL},
    {"{'equals_file':'no/such/file'}", "????? ???? ??? ?? ??", NULL},
    {"{'same_bytes_as':'no/such/file'}", "????? ??F? ??? ?? ??", NULL},
    {"{'every_item':{'a':5}}", "????? ???F ??? ?? ??", NULL},
};

static Fault fault;

/* `stderr` is a whole output, and `log` the start of one. */
static char verdict(const char *output, const char *path, const char *expectation) {
    ValueVec fields = {0};
    value_put(&arena, &fields, "stdout", value_text(&arena, requote(output)));
    value_put(&arena, &fields, "stderr", value_text(&arena, "5\n"));
    value_put(&arena, &fields, "log", value_text(&arena, "5"));
    Subject subject = {.fields = value_finish(&arena, VALUE_MAP, &fields),
                       .cut_fields = (const char *[]){"log", NULL}};
    const Scope *scope = scope_set_all(&arena, NULL, json("{'one':'1'}"));
    const Value *expect = json(arena_format(&arena, "{'%s':%s}", path, expectation));
    if (judge_expect(&arena, expect, &subject, scope, &fault))
        return 'H';
    assert_non_null(fault.message);
    return fault_is_mismatch(&fault) ? 'F' : '?';
}

static size_t count_wrong(const char *expectation, const char *verdicts, bool is_mirrored) {
    size_t wrong = 0;
    for (size_t i = 0; i < COUNT_OF(paths); i++, verdicts++) {
        verdicts += *verdicts == ' ';
        int wanted = is_mirrored && *verdicts != '?' ? 'H' + 'F' - *verdicts : *verdicts;
        char got = verdict(document, paths[i], expectation);
        if (got != wanted)
            print_error("%s: %s is %c, not %c\n", paths[i], expectation, got, wanted);
        wrong += got != wanted;
    }
    return wrong;
}

TEST(every_matcher_meets_every_kind_of_value) {
    size_t wrong = 0;
    for (size_t i = 0; i < COUNT_OF(table); i++) {
        const char *negated = table[i].negated;
        wrong += count_wrong(table[i].expectation, table[i].verdicts, false);
        wrong += count_wrong(arena_format(&arena, "{'not':%s}", table[i].expectation),
                             negated ? negated : table[i].verdicts, !negated);
    }
    assert_int_equal(wrong, 0);
}

TEST(later_matchers_follow_the_reserved_ones) {
    assert_string_equal(matcher_keys.keys[RESERVED_MATCHER_COUNT - 1].name, "one_of");
}

TEST(the_table_has_every_matcher) {
    for (size_t i = 0; i < matcher_keys.count; i++) {
        const char *key = arena_format(&arena, "{'%s':", matcher_keys.keys[i].name);
        size_t row = 0;
        while (row < COUNT_OF(table) && !strstr(table[row].expectation, key))
            row++;
        if (row == COUNT_OF(table))
            fail_msg("no row has %s", key);
    }
}

static const struct {
    const char *value, *expectation;
    char verdict;
    const char *message;
} edges[] = {
    {"1.0", "{'is_a':'integer'}", 'H', NULL},
    {"1.25e2", "{'is_a':'integer'}", 'H', NULL},
    {"125e-1", "{'is_a':'integer'}", 'F', NULL},
    {"'123e4567-E89B-12d3-a456-426614174000'", "{'is_a':'uuid'}", 'H', NULL},
    {"'123e4567-e89b-12d3-a456-42661417400g'", "{'is_a':'uuid'}", 'F', NULL},
    {"'2024-02-29T23:59:60.5+05:30'", "{'is_a':'date_time'}", 'H', NULL},
    {"'1900-02-29T00:00:00Z'", "{'is_a':'date_time'}", 'F', NULL},
    {"'2024-02-01T00:00:00'", "{'is_a':'date_time'}", 'F', NULL},
    {"0.4", "{'close_to':{'value':0.3,'within':0.1}}", 'H', NULL},
    {"0.40000000000000000001", "{'close_to':{'value':0.3,'within':0.1}}", 'F', NULL},
    {"-0.05", "{'close_to':{'value':0.05,'within':1e-1}}", 'H', NULL},
    {"-0.051", "{'close_to':{'value':0.05,'within':1e-1}}", 'F', NULL},
    {"0", "{'close_to':{'value':0,'within':0}}", 'H', NULL},
    {"1e999999", "{'close_to':{'value':1,'within':1}}", '?', "decimal places"},
    {"[1,'1']", "{'in_any_order':['${one}',1]}", 'H', NULL},
    {"[1,'1']", "{'in_any_order':[1,1]}", 'F', "no item is left for 1"},
    {"[1,2,3]", "{'in_any_order':[2,1]}", 'F', "3, at [2], is an item too many"},
    {"[{'a':1},{'a':2,'b':3}]", "{'any_item':{'b':3}}", 'H', NULL},
    {"[{'a':1}]", "{'not':{'any_item':{'b':{'exists':true,'equals':3}}}}", 'H', NULL},
    {"[{'a':1,'b':1},{'a':2,'b':3}]", "{'any_item':{'a':2,'b':4}}", 'F',
     "the nearest is json[1].b: expected 4, got 3"},
    {"[1,5]", "{'not':{'any_item':5}}", 'F', "json[1] fits"},
    {"[1,-5]", "{'every_item':{'gt':0}}", 'F', "json[1]: expected greater than 0, got -5"},
    {"[-5,'a']", "{'not':{'every_item':{'gt':0}}}", '?', "json[1]"},
    {"[]", "{'not':{'any_item':{'not':{'gt':0}}}}", 'H', NULL},
    {"{'starts_with':'a','b':1}", "{'starts_with':'a','b':1}", 'H', NULL},
    {"{'is_a':'dog'}", "{'is_a':'dog'}", 'H', NULL},
    {"{'a':[1,{'b.c':2}],'x':1,'y':1}", "{'a':[1,{'b.c':'2'}],'d':1}", 'F',
     "json.a[1][\"b.c\"] is 2, not \"2\"; json.d is missing; json.x is not expected; and 1 more"},
};

TEST(edges_have_their_verdicts_and_messages) {
    for (size_t i = 0; i < COUNT_OF(edges); i++) {
        char got = verdict(edges[i].value, "json", edges[i].expectation);
        if (got != edges[i].verdict)
            fail_msg("%s on %s is %c", edges[i].expectation, edges[i].value, got);
        if (edges[i].message)
            assert_contains(fault.message, edges[i].message);
    }
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(every_matcher_meets_every_kind_of_value),
        cmocka_unit_test(later_matchers_follow_the_reserved_ones),
        cmocka_unit_test(the_table_has_every_matcher),
        cmocka_unit_test(edges_have_their_verdicts_and_messages),
    };
    return cmocka_run_group_tests(tests, NULL, free_arena);
}
