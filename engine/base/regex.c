#include "base/regex.h"

#include "base/clock.h"
#include "base/text.h"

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
    options |= PCRE2_UTF | PCRE2_NEVER_BACKSLASH_C;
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

/* PCRE2 can match no byte that is not UTF-8. So each such byte is searched as a private-use
 * character of its own, from U+10FE80 on. */
enum { STAND_IN_SIZE = 4 };

static void write_with_stand_ins(Buffer *out, const char *text, size_t length) {
    for (size_t at = 0, size = 0; at < length; at += size ? size : 1) {
        size = utf8_decode(text + at, length - at, NULL);
        unsigned char byte = (unsigned char)text[at];
        unsigned char stand_in[STAND_IN_SIZE] = {0xF4, 0x8F, 0xB8 | byte >> 6,
                                                 0x80 | (byte & 0x3F)};
        if (size)
            buffer_add(out, text + at, size);
        else
            buffer_add(out, stand_in, sizeof stand_in);
    }
}

static size_t original_offset(const char *text, size_t length, size_t offset) {
    size_t at = 0;
    for (size_t passed = 0; passed < offset && at < length;) {
        size_t size = utf8_decode(text + at, length - at, NULL);
        at += size ? size : 1;
        passed += size ? size : STAND_IN_SIZE;
    }
    return at;
}

static int match(Regex *regex, const char *text, size_t length, uint32_t options) {
    regex->deadline = 0;
    regex->callouts = 0;
    PCRE2_SPTR subject = (PCRE2_SPTR)(text ? text : ""); /* older versions refuse NULL */
    return pcre2_match(regex->code, subject, length, 0, options, regex->groups, regex->limits);
}

static RegexOutcome find(Regex *regex, const char *text, size_t length, uint32_t options,
                         Span *found) {
    int count = match(regex, text, length, options);
    bool has_stand_ins = count <= PCRE2_ERROR_UTF8_ERR1 && count >= PCRE2_ERROR_UTF8_ERR21;
    if (has_stand_ins) {
        Buffer valid = {0};
        write_with_stand_ins(&valid, text, length);
        count = match(regex, valid.data, valid.length, options);
        buffer_free(&valid);
    }
    if (count == PCRE2_ERROR_NOMATCH || count == PCRE2_ERROR_PARTIAL)
        return REGEX_NO_MATCH;
    if (count < 0)
        return REGEX_TOO_COSTLY;
    const PCRE2_SIZE *offsets = pcre2_get_ovector_pointer(regex->groups);
    size_t group = 1;
    while (group < (size_t)count && offsets[2 * group] == PCRE2_UNSET)
        group++;
    if (group < (size_t)count)
        offsets += 2 * group;
    size_t start = has_stand_ins ? original_offset(text, length, offsets[0]) : offsets[0];
    size_t end = has_stand_ins ? original_offset(text, length, offsets[1]) : offsets[1];
    if (found)
        *found = (Span){start, end > start ? end - start : 0};
    return REGEX_MATCH;
}

RegexOutcome regex_find(Regex *regex, const char *text, size_t length, Span *found) {
    return find(regex, text, length, 0, found);
}

RegexOutcome regex_find_in_cut(Regex *regex, const char *text, size_t length, Span *found) {
    /* The cut may have split the last character. */
    for (size_t back = 1; back < STAND_IN_SIZE && back <= length; back++) {
        const char *lead = text + length - back;
        if ((unsigned char)*lead >= 0xC0 && !utf8_decode(lead, back, NULL))
            return find(regex, text, length - back, PCRE2_PARTIAL_HARD, found);
    }
    return find(regex, text, length, PCRE2_PARTIAL_HARD, found);
}

void regex_free(Regex *regex) {
    if (!regex)
        return;
    pcre2_match_context_free(regex->limits);
    pcre2_match_data_free(regex->groups);
    pcre2_code_free(regex->code);
    free(regex);
}
