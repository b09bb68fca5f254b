#include "scenario/text/slips.h"

#include "scenario/text/characters.h"
#include "scenario/text/marks.h"

#include <ctype.h>
#include <string.h>

/* Follows quotes as a shell does. Returns the quote that is open after `*at`, or 0. */
static int follow_quotes(int open, const char **at) {
    if (**at == '\\' && open != '\'' && (*at)[1]) {
        ++*at;
        return open;
    }
    if (open)
        return **at == open ? 0 : open;
    return **at == '"' || **at == '\'' ? **at : 0;
}

/* Quoted words, comments and here-documents may hold anything. */
static const char *find_in_command(const char *text, const char *end) {
    int open = 0;
    for (const char *at = text; at < end; at++) {
        bool starts_word = at == text || isspace((unsigned char)at[-1]);
        if (!open && text_starts_with(at, "<<"))
            return NULL;
        if (!open && starts_word && *at == '#') {
            at += strcspn(at, "\n");
            continue;
        }
        Character found = character_at(at, end);
        bool is_apostrophe = found.code == 0x2019;
        bool is_prose_dash = found.look == LOOKS_LIKE_DASH &&
                             !(starts_word && isalpha((unsigned char)at[found.size]));
        if (!open && found.look != LOOKS_LIKE_ITSELF && !is_apostrophe && !is_prose_dash)
            return at;
        open = follow_quotes(open, &at);
    }
    return NULL;
}

static bool ends_in_quote(const char *text, const char *end) {
    enum { QUOTE_BYTES = 3 };
    return end - text > QUOTE_BYTES &&
           character_at(end - QUOTE_BYTES, end).look == LOOKS_LIKE_QUOTE;
}

/* Prose has no-break spaces and curly quotes within it, so only those at an edge count. */
static const char *find_in_plain(const char *text, const char *end, bool is_key) {
    for (const char *at = text; (at = find_lookalike(at, end)); at++) {
        Character found = character_at(at, end);
        bool is_at_edge = at == text || at + found.size == end || at[-1] == ':' ||
                          (at == text + 1 && *text == '-') || at[found.size] == '#';
        if (found.look == LOOKS_LIKE_NOTHING ||
            (found.look == LOOKS_LIKE_SPACE && (is_at_edge || (is_key && found.code != 0x3000))) ||
            (found.look == LOOKS_LIKE_QUOTE && at == text && ends_in_quote(text, end)))
            return at;
    }
    return NULL;
}

/* Where the character at `found` in the value stands in the file; NULL if it was an escape. */
static const char *find_as_written(const Written *written, const char *found) {
    const char *text = written->value->text;
    size_t size = character_at(found, text + written->value->length).size;
    const char *raw = written->start;
    for (const char *at = text;; at += size, raw += size) {
        at = memmem(at, (size_t)(found - at) + size, found, size);
        raw = memmem(raw, (size_t)(written->end - raw), found, size);
        if (!raw || at == found)
            return raw;
    }
}

static bool is_command(const Written *written) {
    return !written->is_key && written->previous && value_is_scalar(written->previous) &&
           (text_same_key(written->previous->text, "run") ||
            text_same_key(written->previous->text, "start"));
}

void slips_check_characters(const Reader *reader, const Written *written) {
    const Value *value = written->value;
    const char *end = value->text + value->length;
    if (!find_lookalike(value->text, end))
        return;
    const char *role =
        written->is_key ? "is read as part of this key" : "is read as part of this text";
    const char *found = NULL;
    if (is_command(written)) {
        found = find_in_command(value->text, end);
        role = "is an ordinary letter to the shell";
    } else if (value->style == VALUE_PLAIN) {
        found = find_in_plain(value->text, end, written->is_key);
    }
    const char *at = found ? find_as_written(written, found) : NULL;
    if (at)
        report_lookalike(reader, SEVERITY_WARNING,
                         place_after(place_of(reader->source, value), written->start, at), at,
                         role);
}

/* Whether a word opens a quote that only the rest of the line closes. */
static bool is_cut_inside_quotes(const Written *written) {
    enum { REACH = 1000 };
    const char *text = written->value->text;
    if (!strpbrk(text, "\"'"))
        return false;
    int open = 0;
    for (const char *at = text; *at; at++)
        if (open || *at != '\'' || at == text || !isalpha((unsigned char)at[-1]))
            open = follow_quotes(open, &at);
    for (const char *at = written->end; open && *at && *at != '\n' && at < written->end + REACH;
         at++)
        if (*at == open)
            return true;
    return false;
}

/* As in `color: #fff` and `issue #42`, but not `30s #default` or `a  # comment`. */
static bool hash_seems_text(const Written *written) {
    const char *after = written->end;
    if (after[0] != ' ' || after[1] != '#' || !isalnum((unsigned char)after[2]))
        return false;
    if (written->value->length == 0)
        return after[2 + strcspn(after + 2, " \n")] != ' ';
    return written->value->kind == VALUE_TEXT &&
           (isdigit((unsigned char)after[2]) || strchr(written->value->text, ' '));
}

static void check_key_without_value(const Reader *reader, const Written *written) {
    const Value *before = written->previous;
    if (strchr(written->value->text, ':'))
        READER_WARNING(reader, written->value,
                       "this is read as a key with no value; put a space after its ':', or quote "
                       "the text that it belongs to");
    else if (before && value_is_scalar(before) && before->style == VALUE_PLAIN && before->length)
        READER_WARNING(reader, written->value,
                       "a comma ends unquoted text inside { }, so this is read as a key with no "
                       "value; put the whole text in quotes");
}

void slips_check_cuts(const Reader *reader, const Written *written) {
    const Value *value = written->value;
    const char *next = written->end;
    if (value->style != VALUE_PLAIN)
        return;
    while (value->length && (*next == ' ' || *next == '\t'))
        next++;
    next += !value->length && *next == ' ';
    const char *problem = NULL;
    if (written->is_key && written->is_in_flow && (*next == ',' || *next == '}'))
        check_key_without_value(reader, written);
    else if (*next == '#' && (hash_seems_text(written) || is_cut_inside_quotes(written)))
        problem = "' #' starts a comment, which cuts this unquoted text short; put the whole text "
                  "in quotes, or write '  # ' if a comment is meant";
    else if (*next == ',' && is_cut_inside_quotes(written))
        problem = "a comma ends unquoted text inside { } or [ ], even between quotes within it; "
                  "put the whole text in quotes";
    else if (written->is_in_flow && strchr(value->text, ' ') && strstr(value->text, " // "))
        problem = "'//' starts no comment, so it is read as part of this text; use '#'";
    if (problem)
        diagnose(reader->diagnostics, SEVERITY_WARNING,
                 place_after(place_of(reader->source, value), written->start, next), "%s", problem);
}

void slips_check_breaks(const Reader *reader) {
    const Source *source = reader->source;
    const char *at = marks_find_odd_break(source);
    if (at)
        diagnose(reader->diagnostics, SEVERITY_WARNING,
                 place_after((Place){source, 1, 1}, source->text, at),
                 "an invisible line separator (U+%04X) ends the line for YAML; delete it, or write "
                 "it as an escape between double quotes",
                 character_at(at, source->text + source->length).code);
}

/* Inside brackets libyaml takes any `?` for the mark of a key, even with no space after it. */
static void warn_of_question_mark(const Reader *reader, const Written *written) {
    Place place = place_of(reader->source, written->value);
    place.column--;
    diagnose(reader->diagnostics, SEVERITY_WARNING, place,
             "inside { } or [ ] this '?' is dropped, and what follows is read as a key; put the "
             "whole text in quotes, or a space after the '?' if a key is meant");
}

/* libyaml ends an anchor's name at a `:` or `?`, and reads the rest as content. */
static void check_anchor(const Reader *reader, const Written *written) {
    const char *at = written->start;
    if (*at == '!') {
        at += strcspn(at, " \t\n");
        at += strspn(at, " \t\n");
    }
    if (at >= written->end || *at != '&')
        return;
    for (at++; isalnum((unsigned char)*at) || *at == '_' || *at == '-';)
        at++;
    if (*at == ':' || *at == '?')
        diagnose(
            reader->diagnostics, SEVERITY_WARNING,
            place_after(place_of(reader->source, written->value), written->start, at),
            "an anchor's name ends before this '%c', so the rest is not read as part of it; "
            "use only letters, digits, '_' and '-', or put text that starts with '&' in quotes",
            *at);
}

void misreads_check(const Reader *reader, const Written *written) {
    if (written->start == written->end)
        return;
    if (written->is_in_flow && written->is_key && written->start[-1] == '?')
        warn_of_question_mark(reader, written);
    if (*written->start == '&' || *written->start == '!')
        check_anchor(reader, written);
}
