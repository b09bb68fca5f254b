/* The tests of the matchers, but for those that matcher.c has itself. */
#pragma once

#include "step/check/trial.h"

/* compare.c */
Test test_equals, test_one_of, test_contains, test_starts_with, test_ends_with, test_close_to;
/* items.c */
Test test_any_item, test_every_item, test_in_any_order;
/* Each of these has a file of its name. */
Test test_is_a, test_matches_schema;
/* Never writes. Where the context allows an update, it holds and adds a draft. */
Test test_equals_file;
/* equals_file.c */
Test test_same_bytes_as;
