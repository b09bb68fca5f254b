#include "scenario/text/syntax_error.h"

#include "scenario/text/characters.h"
#include "scenario/text/marks.h"

#include <string.h>

enum { LONGEST_KEY = 1024 }; /* in characters; YAML's rule for keys without a `?` */

static const char *start_of_line(const Source *source, const char *at) {
    while (at > source->text && at[-1] != '\n')
        at--;
    return at;
}

static Place place_at(const Source *source, const char *at) {
    return place_after((Place){source, 1, 1}, source->text, at);
}

static bool is_fence(const char *at) {
    return text_starts_with(at, "```") || text_starts_with(at, "~~~");
}

/* The first in the line that stands where YAML wants a space or a quote. */
static const char *find_misplaced_lookalike(const char *line, const char *end) {
    for (const char *at = line; (at = find_lookalike(at, end)); at++) {
        Look look = character_at(at, end).look;
        const char *before = at;
        while (before > line && before[-1] == ' ')
            before--;
        if (before == line || (look != LOOKS_LIKE_DASH && strchr(":-,[]{}|>\"'", before[-1])))
            return at;
    }
    return NULL;
}

/* Looks for what pasting leaves in the lines from `line` to that of `last`. */
static bool report_pasted(const Reader *reader, const char *line, const char *last) {
    while (line <= last) {
        const char *end = line + strcspn(line, "\n");
        const char *first = line + strspn(line, " ");
        const char *lookalike = *first == '#' ? NULL : find_misplaced_lookalike(line, end);
        const char *problem = NULL;
        if (is_fence(first) && (first == line || end >= last))
            problem = "a Markdown code fence is not YAML; delete this line, and the other fence";
        else if (text_starts_with(first, "//") || text_starts_with(first, "/*"))
            problem = "only '#' starts a comment; use that, or delete this line";
        else if (*first == '\t' && end >= last)
            problem = "a tab cannot indent YAML; indent with spaces";
        if (problem)
            diagnose(reader->diagnostics, SEVERITY_ERROR, place_at(reader->source, first), "%s",
                     problem);
        else if (lookalike)
            report_lookalike(reader, SEVERITY_ERROR, place_at(reader->source, lookalike), lookalike,
                             "is an ordinary letter to YAML");
        if (problem || lookalike)
            return true;
        line = end + 1;
    }
    return false;
}

/* The start of the value after the line's first key, if that is before `at`. */
static const char *find_value(const char *line, const char *at) {
    const char *colon = memmem(line, (size_t)(at - line), ": ", 2);
    return colon ? colon + 1 + strspn(colon + 1, " ") : NULL;
}

/* NULL if there is nothing to add to libyaml's words. */
static const char *advice_for(const yaml_parser_t *yaml, const char *line, const char *at) {
    const char *value = find_value(line, at);
    bool is_in_flow = yaml->context && strstr(yaml->context, "flow");
    bool follows_text = at > line && at[-1] != ' ';
    if (*at == '{' && follows_text && at[-1] == '$')
        return "an unquoted ${...} cannot stand inside { } or [ ]; put the whole value in quotes, "
               "as in \"${name}\"";
    if (is_in_flow && follows_text && (*at == '{' || *at == '['))
        return "a bracket ends unquoted text inside { } or [ ]; put the whole value in quotes";
    if (*at == '\t')
        return "a tab cannot indent YAML; indent with spaces";
    bool starts_text = text_equal(yaml->context, "while parsing a flow node");
    if (starts_text && (*at == ':' || *at == '?') && !strchr(" \t\n", at[1]))
        return "inside { } or [ ], unquoted text cannot start with ':' or '?'; put it in quotes";
    if (text_equal(yaml->problem, "found unexpected ':'"))
        return "inside { } or [ ], unquoted text cannot end with ':'; put it in quotes, or a space "
               "after the ':' if it is a key";
    bool wants_key = *at == ':' || text_equal(yaml->context, "while scanning a simple key");
    if (wants_key && !value && at - line > LONGEST_KEY)
        return "a key cannot be longer than 1024 characters; shorten it";
    if (*at == ':' && value)
        return "an unquoted ': ' starts a mapping; put the whole value in quotes, or write it "
               "below a '|'";
    if (*at == ':')
        return "no key can start here; check this line's indentation, and that a space follows the "
               "':' in the line before";
    if (strstr(yaml->problem, "escape") || strstr(yaml->problem, "hexdecimal"))
        return "a backslash starts an escape between double quotes; double it, or use single "
               "quotes";
    if (value && !is_in_flow && value < at && strchr("\"'[{", *value))
        return "a value that starts with a quote or bracket ends at its partner; put the whole "
               "value in other quotes, or write it below a '|'";
    if (value && *value && value <= at && at <= value + 1 && strchr("@`%*&|>-", *value))
        return "YAML reserves the first character of this value; put the value in quotes";
    return NULL;
}

void report_syntax_error(const Reader *reader, const yaml_parser_t *yaml, yaml_mark_t understood) {
    const Source *source = reader->source;
    if (yaml->error == YAML_READER_ERROR && !characters_check(reader))
        return;
    if (!yaml->problem) {
        diagnose(reader->diagnostics, SEVERITY_ERROR, (Place){source, 0, 0}, "out of memory");
        return;
    }
    MarkCursor cursor = marks_start(source);
    marks_advance(&cursor, understood);
    const char *suspect = start_of_line(source, cursor.at);
    if (text_equal(yaml->context, "while scanning a quoted scalar") &&
        strstr(yaml->problem, "unexpected")) {
        marks_advance(&cursor, yaml->context_mark);
        diagnose(reader->diagnostics, SEVERITY_ERROR, cursor.place,
                 "invalid YAML: this quote is never closed; add its partner");
        return;
    }
    marks_advance(&cursor, yaml->problem_mark);
    if (text_equal(yaml->context,
                   "while scanning a block scalar")) /* its lines may hold anything */
        suspect = start_of_line(source, cursor.at);
    const char *advice = advice_for(yaml, start_of_line(source, cursor.at), cursor.at);
    if (report_pasted(reader, suspect, cursor.at))
        return;
    if (advice) {
        diagnose(reader->diagnostics, SEVERITY_ERROR, cursor.place, "invalid YAML: %s", advice);
    } else if (yaml->context) {
        MarkCursor context = marks_start(source);
        marks_advance(&context, yaml->context_mark);
        diagnose(reader->diagnostics, SEVERITY_ERROR, cursor.place,
                 "invalid YAML: %s (%s from line %u)", yaml->problem, yaml->context,
                 context.place.line);
    } else {
        diagnose(reader->diagnostics, SEVERITY_ERROR, cursor.place, "invalid YAML: %s",
                 yaml->problem);
    }
}
