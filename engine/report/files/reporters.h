/* The kinds of report file. Each is written by a function of the records alone. */
#pragma once

#include "base/record.h"

typedef void Reporter(Buffer *out, const RunRecord *run, const SceneRecord *const *scenes,
                      size_t count);

/* One row a kind: its name, its help and its Reporter. The table is a macro so that the options'
 * constant texts can be made from it. The first and last rows differ only in their punctuation. */
/* clang-format off */
#define REPORT_KINDS(FIRST, NEXT, LAST)                                                            \
    FIRST("json", "every record, for programs", json_report)                                       \
    NEXT("junit", "JUnit XML, for CI services", junit_report)                                      \
    NEXT("tap", "the Test Anything Protocol", tap_report)                                          \
    LAST("html", "one page, for people", html_report)
/* clang-format on */

#define REPORT_DECLARE(name, help, reporter) Reporter reporter;
REPORT_KINDS(REPORT_DECLARE, REPORT_DECLARE, REPORT_DECLARE)

#define REPORT_NAME(name, help, reporter) name
#define REPORT_BAR_NAME(name, help, reporter) "|" name
#define REPORT_COMMA_NAME(name, help, reporter) ", " name
#define REPORT_OR_NAME(name, help, reporter) " or " name
/* The names as an option's choices, "a|b|c", and as words for its help, "a, b or c". */
#define REPORT_KIND_CHOICES REPORT_KINDS(REPORT_NAME, REPORT_BAR_NAME, REPORT_BAR_NAME)
#define REPORT_KIND_WORDS REPORT_KINDS(REPORT_NAME, REPORT_COMMA_NAME, REPORT_OR_NAME)
