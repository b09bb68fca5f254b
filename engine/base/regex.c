#include "base/regex.h"

#include "base/clock.h"

#define PCRE2_CODE_UNIT_WIDTH 8
#include <pcre2.h>

/* PCRE2's match limit starts anew at each position of the text, so on its own it does not bound a
 * search. A callout before each item of the pattern therefore also watches the clock. */
enum { MATCH_LIMIT = 100 * 1000 * 1000, HEAP_LIMIT_KIB = 64 * 1024, CALLOUTS_PER_LOOK = 256 };
#define TIME_LIMIT (2 * SECOND)

struct Regex {
    pcre2_code *code;
    pcre2_match_data *groups;
    pcre2_match_context *limits;
    uint32_t callouts, callouts_per_look;
    Micros deadline; /* 0 until the search has proved long */
};

static int watch_clock(pcre2_callout_block *block, void *context) {
    (void)block;
    Regex *regex = context;
    if (++regex->callouts % regex->callouts_per_look)
        return 0;
    Micros now = clock_monotonic();
    if (!regex->deadline)
        regex->deadline = now + TIME_LIMIT;
    return now > regex->deadline ? PCRE2_ERROR_CALLOUT : 0;
}

static pcre2_code *compile(const char *pattern, uint32_t options, int *problem, size_t *offset) {
    pcre2_compile_context *context = pcre2_compile_context_create(NULL);
    pcre2_set_newline(context, PCRE2_NEWLINE_ANYCRLF);
    /* \C can leave a search in the middle of a character, where its behaviour is undefined. */
    options |= PCRE2_UTF | PCRE2_MATCH_INVALID_UTF | PCRE2_NEVER_BACKSLASH_C;
    pcre2_code *code = pcre2_compile((PCRE2_SPTR)pattern, PCRE2_ZERO_TERMINATED, options, problem,
                                     offset, context);
    pcre2_compile_context_free(context);
    return code;
}

/* Callouts make a pattern several times larger, so a long list of names has room for just one. It
 * comes first, and so is met at each position of the text. */
static pcre2_code *compile_large(const char *pattern, uint32_t options) {
    Buffer watched = {0};
    buffer_format(&watched, "(?C)%s", pattern);
    pcre2_code *code = compile(watched.data, options, &(int){0}, &(size_t){0});
    buffer_free(&watched);
    return code;
}

Regex *regex_compile(const char *pattern, bool by_line, Buffer *error) {
    uint32_t options = by_line ? PCRE2_MULTILINE : 0;
    int problem = 0;
    size_t offset = 0;
    pcre2_code *code = compile(pattern, options | PCRE2_AUTO_CALLOUT, &problem, &offset);
    bool is_large = !code && problem == PCRE2_ERROR_PATTERN_TOO_LARGE;
    if (is_large)
        code = compile_large(pattern, options);
    if (!code) {
        PCRE2_UCHAR message[256];
        pcre2_get_error_message(problem, message, sizeof message);
        buffer_format(error, "%s at offset %zu", (const char *)message, offset);
        return NULL;
    }
    Regex *regex = xcalloc(1, sizeof *regex);
    regex->code = code;
    regex->callouts_per_look = is_large ? 1 : CALLOUTS_PER_LOOK;
    regex->groups = pcre2_match_data_create_from_pattern(code, NULL);
    regex->limits = pcre2_match_context_create(NULL);
    pcre2_set_match_limit(regex->limits, MATCH_LIMIT);
    pcre2_set_heap_limit(regex->limits, HEAP_LIMIT_KIB);
    pcre2_set_callout(regex->limits, watch_clock, regex);
    return regex;
}

RegexOutcome regex_find(Regex *regex, const char *text, size_t length, Span *found) {
    regex->deadline = 0;
    regex->callouts = 0;
    PCRE2_SPTR subject = (PCRE2_SPTR)(text ? text : ""); /* older versions refuse NULL */
    int count = pcre2_match(regex->code, subject, length, 0, 0, regex->groups, regex->limits);
    if (count < 0)
        return count == PCRE2_ERROR_NOMATCH ? REGEX_NO_MATCH : REGEX_TOO_COSTLY;
    const PCRE2_SIZE *offsets = pcre2_get_ovector_pointer(regex->groups);
    size_t group = 1;
    while (group < (size_t)count && offsets[2 * group] == PCRE2_UNSET)
        group++;
    if (group < (size_t)count)
        offsets += 2 * group;
    if (found)
        *found = (Span){offsets[0], offsets[1] > offsets[0] ? offsets[1] - offsets[0] : 0};
    return REGEX_MATCH;
}

void regex_free(Regex *regex) {
    if (!regex)
        return;
    pcre2_match_context_free(regex->limits);
    pcre2_match_data_free(regex->groups);
    pcre2_code_free(regex->code);
    free(regex);
}
