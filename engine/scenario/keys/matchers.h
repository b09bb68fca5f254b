/* The matchers of `expect`. keys/expect.c checks their operands when a file is read, and
 * step/check/ has their tests. */
#pragma once

/* What a matcher takes. Each has its shape in the schema, as Key.shape. */
typedef enum {
    OPERAND_ANY,
    OPERAND_REGEX,
    OPERAND_NUMBER,
    OPERAND_BOOLEAN,
    OPERAND_LIST,
    OPERAND_PART, /* data, in which matchers are a mistake */
    OPERAND_TEXT,
    OPERAND_TYPE,
    OPERAND_TOLERANCE,
    OPERAND_ITEMS,
    OPERAND_ITEM_EXPECTATION, /* a value, matchers or `expect` entries, for an item */
    OPERAND_SCHEMA,
    OPERAND_EXPECTATION,       /* a value or matchers, for the same actual value */
    OPERAND_SCALAR_EXPECTATION /* the same for a measure of it, so a mapping is never data */
} MatcherOperand;

#define OPERAND_ANY_SHAPE "{}"
#define OPERAND_REGEX_SHAPE "text"
#define OPERAND_NUMBER_SHAPE "text"
#define OPERAND_BOOLEAN_SHAPE "{'anyOf': [@boolean, @template]}"
#define OPERAND_LIST_SHAPE "{'anyOf': [{'type': 'array'}, @template]}"
#define OPERAND_PART_SHAPE "{}"
/* A matcher that is not reserved may be a key of data, so an editor must take any operand. */
#define OPERAND_TEXT_SHAPE "{}"
#define OPERAND_TYPE_SHAPE                                                                         \
    "{'examples': ['string', 'number', 'integer', 'boolean', 'null', 'list', 'mapping', 'uuid', "  \
    "'date_time']}"
#define OPERAND_TOLERANCE_SHAPE "{'examples': [{'value': 1, 'within': 0.01}]}"
#define OPERAND_ITEMS_SHAPE "{}"
#define OPERAND_ITEM_EXPECTATION_SHAPE "{}"
#define OPERAND_SCHEMA_SHAPE "{}"
#define OPERAND_EXPECTATION_SHAPE "expected"
#define OPERAND_SCALAR_EXPECTATION_SHAPE "expected"

/* The first rows, up to `one_of`, are reserved: a mapping with one of them is never data. Later
 * ones may be keys of data in files that were written before them, so new rows go at the end. */
enum { RESERVED_MATCHER_COUNT = 11 };

/* A row has the name, the operand, the help, the test, how much of the actual value the test must
 * see, and the words before the expected value in a failure. A bare value means the first row. */
#define MATCHERS(MATCHER)                                                                          \
    MATCHER("equals", OPERAND_ANY, "Is this value; final newlines of output do not count",         \
            test_equals, SEES_ALL, "")                                                             \
    MATCHER("not", OPERAND_EXPECTATION, "Is not this value, or fails these matchers", test_not,    \
            SEES_NOTHING, "not ")                                                                  \
    MATCHER("contains", OPERAND_PART, "Has this text or item in it", test_contains, SEES_A_PART,   \
            "containing ")                                                                         \
    MATCHER("matches", OPERAND_REGEX, "Matches this PCRE2 pattern", test_matches, SEES_A_PART,     \
            "matching ")                                                                           \
    MATCHER("lt", OPERAND_NUMBER, "Is less than this number", test_lt, SEES_ALL, "less than ")     \
    MATCHER("le", OPERAND_NUMBER, "Is at most this number", test_le, SEES_ALL, "at most ")         \
    MATCHER("gt", OPERAND_NUMBER, "Is greater than this number", test_gt, SEES_ALL,                \
            "greater than ")                                                                       \
    MATCHER("ge", OPERAND_NUMBER, "Is at least this number", test_ge, SEES_ALL, "at least ")       \
    MATCHER("length", OPERAND_SCALAR_EXPECTATION, "Has this length", test_length, SEES_ALL,        \
            "length ")                                                                             \
    MATCHER("exists", OPERAND_BOOLEAN, "Is there, or is not", test_exists, SEES_NOTHING,           \
            "exists: ")                                                                            \
    MATCHER("one_of", OPERAND_LIST, "Equals one of these", test_one_of, SEES_ALL, "one of ")       \
    MATCHER("is_a", OPERAND_TYPE, "Is of this type", test_is_a, SEES_ALL, "of type ")              \
    MATCHER("starts_with", OPERAND_TEXT, "Starts with this text", test_starts_with, SEES_A_PART,   \
            "starting with ")                                                                      \
    MATCHER("ends_with", OPERAND_TEXT, "Ends with this text", test_ends_with, SEES_ALL,            \
            "ending with ")                                                                        \
    MATCHER("close_to", OPERAND_TOLERANCE, "Is a number at most `within` from `value`",            \
            test_close_to, SEES_ALL, "close to ")                                                  \
    MATCHER("in_any_order", OPERAND_ITEMS, "Has exactly these items, in any order",                \
            test_in_any_order, SEES_ALL, "in any order ")                                          \
    MATCHER("any_item", OPERAND_ITEM_EXPECTATION,                                                  \
            "Has an item that meets these matchers or entries", test_any_item, SEES_ALL,           \
            "with an item ")                                                                       \
    MATCHER("every_item", OPERAND_ITEM_EXPECTATION,                                                \
            "Has items, and each meets these matchers or entries", test_every_item, SEES_ALL,      \
            "with every item ")                                                                    \
    MATCHER("matches_schema", OPERAND_SCHEMA,                                                      \
            "Is valid by this JSON Schema, or the one in FILE#/POINTER", test_matches_schema,      \
            SEES_ALL, "matching the schema ")                                                      \
    MATCHER("equals_file", OPERAND_ANY, "Equals this file, which run --update-files writes",       \
            test_equals_file, SEES_ALL, "equal to the file ")                                      \
    MATCHER("same_bytes_as", OPERAND_ANY, "Has exactly the bytes of this file",                    \
            test_same_bytes_as, SEES_ALL, "the bytes of the file ")
