#include "scenario/text/characters.h"

#include <string.h>

typedef struct Lookalike {
    uint32_t first;
    uint32_t last;
    Look look;
    const char *name;
} Lookalike;

/* The joiners U+200C and U+200D are left out: Persian words and emoji need them. */
static const Lookalike lookalikes[] = {
    {0x00A0, 0x00A0, LOOKS_LIKE_SPACE, "a no-break space"},
    {0x00AD, 0x00AD, LOOKS_LIKE_NOTHING, "a soft hyphen"},
    {0x2000, 0x200A, LOOKS_LIKE_SPACE, "a typographic space"},
    {0x200B, 0x200B, LOOKS_LIKE_NOTHING, "a zero-width space"},
    {0x200E, 0x200F, LOOKS_LIKE_NOTHING, "an invisible direction mark"},
    {0x2010, 0x2014, LOOKS_LIKE_DASH, "a typographic dash"},
    {0x2018, 0x201E, LOOKS_LIKE_QUOTE, "a curly quote"},
    {0x202A, 0x202E, LOOKS_LIKE_NOTHING, "an invisible direction mark"},
    {0x202F, 0x202F, LOOKS_LIKE_SPACE, "a no-break space"},
    {0x2060, 0x2060, LOOKS_LIKE_NOTHING, "a zero-width space"},
    {0x3000, 0x3000, LOOKS_LIKE_SPACE, "an ideographic space"},
    {0xFEFF, 0xFEFF, LOOKS_LIKE_NOTHING, "a zero-width space"},
};

static const Lookalike *lookalike_of(uint32_t code) {
    for (size_t i = 0; i < COUNT_OF(lookalikes) && code >= lookalikes[i].first; i++)
        if (code <= lookalikes[i].last)
            return &lookalikes[i];
    return NULL;
}

Character character_at(const char *at, const char *end) {
    uint32_t code = 0;
    size_t size = utf8_decode(at, (size_t)(end - at), &code);
    const Lookalike *lookalike = lookalike_of(code);
    return (Character){code, size ? size : 1, lookalike ? lookalike->look : LOOKS_LIKE_ITSELF};
}

const char *find_lookalike(const char *at, const char *end) {
    for (; at < end; at++)
        if ((unsigned char)*at >= 0xC2 && character_at(at, end).look != LOOKS_LIKE_ITSELF)
            return at;
    return NULL;
}

void report_lookalike(const Reader *reader, Severity severity, Place place, const char *at,
                      const char *role) {
    static const char *const mends[] = {[LOOKS_LIKE_SPACE] = "replace it with a plain space",
                                        [LOOKS_LIKE_NOTHING] = "delete it",
                                        [LOOKS_LIKE_QUOTE] = "use straight quotes (\" or ')",
                                        [LOOKS_LIKE_DASH] = "replace it with - or --"};
    uint32_t code = character_at(at, reader->source->text + reader->source->length).code;
    const Lookalike *lookalike = lookalike_of(code);
    if (lookalike)
        diagnose(reader->diagnostics, severity, place, "%s (U+%04X) %s; %s%s", lookalike->name,
                 code, role, mends[lookalike->look],
                 severity == SEVERITY_WARNING ? ", or put it in quotes if it is meant" : "");
}

Place place_after(Place place, const char *from, const char *to) {
    for (; from < to; from++) {
        if (*from == '\n')
            place = (Place){place.source, place.line + 1, 1};
        else
            place.column += ((unsigned char)*from & 0xC0) != 0x80;
    }
    return place;
}

/* What YAML calls printable. */
static bool is_allowed(uint32_t code) {
    return code == '\t' || code == '\n' || (code >= ' ' && code < 0x7F) || code == 0x85 ||
           (code >= 0xA0 && code != 0xFFFE && code != 0xFFFF);
}

bool characters_check(const Reader *reader) {
    const char *text = reader->source->text;
    const char *end = text + reader->source->length;
    const char *at = text;
    while (at < end && is_allowed(character_at(at, end).code))
        at += character_at(at, end).size;
    if (at == end)
        return true;
    Place place = place_after((Place){reader->source, 1, 1}, text, at);
    uint32_t code = character_at(at, end).code;
    if (code || !*at)
        diagnose(reader->diagnostics, SEVERITY_ERROR, place,
                 "a control character (U+%04X) cannot stand in the file; delete it%s", code,
                 code ? ", or in YAML write it as an escape such as \"\\x1b\"" : "");
    else
        diagnose(reader->diagnostics, SEVERITY_ERROR, place,
                 "the byte 0x%02X is not UTF-8; if the file is in a legacy code page such as "
                 "Windows-1252 or Shift JIS, save it as UTF-8, or else delete the stray byte",
                 (unsigned char)*at);
    return false;
}

static bool is_pointed_out(const Diagnostics *diagnostics, Place place) {
    for (size_t i = 0; i < diagnostics->list.count; i++) {
        const Diagnostic *other = &diagnostics->list.items[i];
        if (other->place.source == place.source && other->place.line == place.line &&
            strstr(other->message, " (U+"))
            return true;
    }
    return false;
}

void lookalikes_explain_errors(Arena *arena, Diagnostics *diagnostics) {
    enum { REACH = 200 }; /* bytes from the error's place */
    SourceCursor cursor = {0};
    diagnostics_sort(diagnostics);
    for (size_t i = 0, count = diagnostics->list.count; i < count; i++) {
        Diagnostic error = diagnostics->list.items[i];
        const char *at =
            error.severity == SEVERITY_ERROR ? source_seek(&cursor, error.place) : NULL;
        if (!at || is_pointed_out(diagnostics, error.place))
            continue;
        const char *end = at + strnlen(at, REACH);
        const char *newline = memchr(at, '\n', (size_t)(end - at));
        const char *found = find_lookalike(at, newline ? newline : end);
        Reader reader = {.arena = arena, .diagnostics = diagnostics, .source = error.place.source};
        if (found)
            report_lookalike(&reader, SEVERITY_NOTE, place_after(error.place, at, found), found,
                             "may be the cause");
    }
}
