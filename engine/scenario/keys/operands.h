/* Tells matchers from data, and knows the forms of operands. Reading a file and judging a step
 * must agree on both. */
#pragma once

#include "base/value.h"

typedef enum {
    EXPECTED_DATA,
    EXPECTED_MATCHERS,
    /* Matchers, none of them reserved; data if the actual mapping has just these keys. */
    EXPECTED_MATCHERS_OR_DATA,
    EXPECTED_MISTAKE /* a reserved matcher beside a key that is no matcher */
} ExpectedForm;

ExpectedForm expected_form(const Value *written);
bool is_matcher_name(const char *key);
/* Whether the operand of `any_item` or `every_item` pairs paths with expectations. */
bool is_item_entries(const Value *written);

typedef enum {
    TYPE_STRING,
    TYPE_NUMBER,
    TYPE_INTEGER,
    TYPE_BOOLEAN,
    TYPE_NULL,
    TYPE_LIST,
    TYPE_MAPPING,
    TYPE_UUID,
    TYPE_DATE_TIME,
    TYPE_COUNT
} TypeName;

#define TYPE_NAMES_WORDING                                                                         \
    "string, number, integer, boolean, null, list, mapping, uuid or date_time"
#define TOLERANCE_WORDING "{value: NUMBER, within: NUMBER}, with 'within' at least 0"

/* TYPE_COUNT if the operand of `is_a` names no type. */
TypeName type_name_find(const Value *operand);
/* Whether the operand of `close_to` has just the keys `value` and `within`, with scalars. */
bool is_tolerance(const Value *operand);
