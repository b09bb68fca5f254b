#include "scenario/text/dotenv.h"

#include "base/files.h"
#include "scenario/text/characters.h"
#include "scenario/text/slips.h"

#include <string.h>

static const char blanks[] = " \t";

typedef struct Scanner {
    const Reader *reader;
    const char *at;
    const char *placed; /* the last position whose place was worked out */
    Place place;
    ValueVec entries;
    Map values; /* by name, to the value's index in `entries` */
} Scanner;

static const char *end_of_line(const char *at) {
    return at + strcspn(at, "\n");
}

static const char *skip_comments(const char *at) {
    for (at += strspn(at, " \t\n"); *at == '#'; at += strspn(at, " \t\n"))
        at = end_of_line(at);
    return at;
}

static const char *skip_export(const char *at) {
    size_t length = strlen("export");
    size_t gap = text_starts_with(at, "export") ? strspn(at + length, blanks) : 0;
    return gap && at[length + gap] != '=' ? at + length + gap : at;
}

bool dotenv_detect(const Source *source) {
    const char *first = skip_comments(source->text);
    char separator = first[strcspn(first, "=:\n")];
    if (separator == ':' || strchr("{[-%\"'&!?", *first))
        return false;
    return separator == '=' || text_ends_with(source->path, ".env") ||
           text_starts_with(path_name(source->path), ".env.");
}

static Place locate(Scanner *scanner, const char *at) {
    scanner->place = place_after(scanner->place, scanner->placed, at);
    scanner->placed = at;
    return scanner->place;
}

static Value *refuse(Scanner *scanner, const char *at, const char *problem) {
    diagnose(scanner->reader->diagnostics, SEVERITY_ERROR, locate(scanner, at), "%s", problem);
    return NULL;
}

static Value *placed_scalar(Scanner *scanner, ValueKind kind, const char *text, size_t length) {
    Value *value = value_scalar(scanner->reader->arena, kind, text, length);
    Place place = locate(scanner, scanner->at);
    value->line = place.line;
    value->column = place.column;
    return value;
}

static Value *read_unquoted(Scanner *scanner, const char *end, bool is_name) {
    const char *start = scanner->at;
    while (end > start && strchr(blanks, end[-1]))
        end--;
    size_t length = (size_t)(end - start);
    ValueKind kind = length && !is_name ? value_kind_of_plain(start, length) : VALUE_TEXT;
    Value *value = placed_scalar(scanner, kind, start, length);
    value->style = VALUE_PLAIN;
    slips_check_characters(
        scanner->reader, &(Written){.value = value, .start = start, .end = end, .is_key = is_name});
    value->style = VALUE_QUOTED; /* so that `~` stays text */
    scanner->at = end;
    return value;
}

static Value *read_quoted(Scanner *scanner) {
    static const char escapes[] = "nrt\"\\$";
    char quote = *scanner->at;
    Buffer text = {0};
    const char *at = scanner->at + 1;
    for (; *at && *at != quote; at++) {
        const char *escape = quote == '"' && *at == '\\' && at[1] ? strchr(escapes, at[1]) : NULL;
        buffer_add(&text, escape ? &"\n\r\t\"\\$"[escape - escapes] : at, 1);
        at += escape != NULL;
    }
    Value *value = placed_scalar(scanner, VALUE_TEXT, text.data, text.length);
    buffer_free(&text);
    if (!*at)
        return refuse(scanner, scanner->at, "this quote is never closed; add its partner");
    scanner->at = at + 1 + strspn(at + 1, blanks);
    if (!strchr("#\n", *scanner->at))
        return refuse(scanner, scanner->at,
                      "text follows the closing quote; put the whole value in one pair of quotes, "
                      "and write a \" within double quotes as \\\"");
    return value;
}

static Value *read_value(Scanner *scanner) {
    scanner->at += strspn(scanner->at, blanks);
    if (*scanner->at == '"' || *scanner->at == '\'')
        return read_quoted(scanner);
    const char *end = scanner->at;
    while (*end && *end != '\n' && !(*end == '#' && strchr(blanks, end[-1])))
        end++;
    return read_unquoted(scanner, end, false);
}

static Value *read_name(Scanner *scanner) {
    scanner->at = skip_export(scanner->at);
    const char *equals = scanner->at + strcspn(scanner->at, "=\n");
    if (text_starts_with(scanner->at, "```"))
        return refuse(scanner, scanner->at,
                      "a Markdown code fence is no variable; delete this line");
    if (*equals != '=')
        return refuse(scanner, scanner->at,
                      "expected NAME=VALUE; put a value of several lines in quotes, and start a "
                      "comment with '#'");
    Value *name = read_unquoted(scanner, equals, true);
    scanner->at = equals + 1;
    if (strpbrk(name->text, " \t\"'"))
        READER_ERROR(scanner->reader, name,
                     "a name cannot hold a space or a quote; write NAME=VALUE");
    return name;
}

static void set_variable(Scanner *scanner, const Value *name, const Value *value) {
    void **slot = map_slot(&scanner->values, name->text);
    size_t index = (size_t)(intptr_t)*slot;
    if (index) {
        READER_WARNING(scanner->reader, name, "'%s' is also set on line %u; the later value wins",
                       name->text, scanner->entries.items[index - 1]->line);
        scanner->entries.items[index] = value;
        return;
    }
    VEC_PUSH(scanner->entries, name);
    *slot = map_number(scanner->entries.count);
    VEC_PUSH(scanner->entries, value);
}

const Value *dotenv_parse(const Reader *reader) {
    const char *text = reader->source->text;
    Scanner scanner = {
        .reader = reader, .at = text, .placed = text, .place = {reader->source, 1, 1}};
    bool goes_on = characters_check(reader);
    for (size_t nodes = 0; goes_on && *(scanner.at = skip_comments(scanner.at));) {
        const Value *name = read_name(&scanner);
        const Value *value = name ? read_value(&scanner) : NULL;
        if (value)
            set_variable(&scanner, name, value);
        scanner.at = end_of_line(scanner.at);
        /* After a bad quote, where the next variable starts is unknown. */
        goes_on = !name || (value && reader_count_nodes(reader, name, &nodes, 2));
    }
    map_free(&scanner.values);
    return value_finish(reader->arena, VALUE_MAP, &scanner.entries);
}
