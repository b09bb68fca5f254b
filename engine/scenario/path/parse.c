#include "scenario/path/parse.h"

#include "base/text.h"
#include "scenario/path/grammar.h"
#include "scenario/path/plain_key.h"

#include <string.h>

bool query_is_standard(const char *text) {
    return text[0] == '$' && (!text[1] || strchr(".[ \t\r\n", text[1]));
}

/* Brackets that RFC 9535 cannot read hold a plain key, unless they look like a filter. */
static void read_brackets(Scanner *scanner, const char *key_end, Segment *segment) {
    Scanner trial = *scanner;
    trial.at++;
    bool is_filter = scan_take_spaced(&(Scanner){.at = trial.at}, "?") &&
                     (!key_end || strpbrk(segment->key, "@$(=<>"));
    Selector *selectors = grammar_read_selectors(&trial);
    if (trial.error && key_end && !is_filter) {
        scanner->at = key_end;
        return;
    }
    *scanner = trial;
    segment->selectors = selectors;
    if (trial.at != key_end)
        segment->key = NULL;
}

static Segment *read_ordinary_segment(Scanner *scanner) {
    const char *text = scanner->source->text;
    Segment *segment = ARENA_NEW(scanner->arena, Segment);
    segment->start = (size_t)(scanner->at - text);
    segment->is_descendant = scan_take(scanner, "..");
    Buffer key = {0};
    const char *key_end =
        plain_key_read(scanner->at, !segment->start || segment->is_descendant, &key);
    segment->key = buffer_finish(&key, scanner->arena);
    if (*scanner->at == '[') {
        read_brackets(scanner, key_end, segment);
    } else if (key_end) {
        scanner->at = key_end;
        if (text_equal(segment->key, "*"))
            segment->selectors =
                arena_copy(scanner->arena, &(Selector){.kind = SELECT_ALL}, sizeof(Selector));
    } else {
        scan_fail(scanner, "expected a key, as in json.items[0].id or json[\"a.b\"]");
    }
    segment->end = (size_t)(scanner->at - text);
    return segment;
}

const char *query_parse(Arena *arena, const PathSource *source, Query *query) {
    Scanner scanner = {.arena = arena, .source = source, .at = source->text};
    *query = (Query){.text = source->text, .is_standard = query_is_standard(source->text)};
    if (query->is_standard) {
        scanner.at++;
        query->segments = grammar_read_segments(&scanner);
    } else {
        Segment *last = query->segments = read_ordinary_segment(&scanner);
        for (; *scanner.at; last = last->next)
            last->next = read_ordinary_segment(&scanner);
    }
    if (scanner.at != source->text + source->length)
        scan_fail(&scanner, "expected '.', '[' or the end");
    if (!scanner.error && scanner.next_variable < source->variable_count) {
        scanner.at = source->text + source->variables[scanner.next_variable].start;
        scan_fail(&scanner, "expected a whole filter around the variable");
    }
    if (!scanner.error)
        return NULL;
    const char *place =
        *scanner.error_at ? arena_format(arena, "'%s'", scanner.error_at) : "the end";
    return arena_format(arena, "'%s' is not a path: %s, at %s", source->text, scanner.error, place);
}

static const Value *stand_in(void *context, const Value *reference, bool is_in_filter) {
    (void)context;
    return is_in_filter ? reference : NULL;
}

const char *query_check(const Reader *reader, const Value *written, bool has_free_names) {
    bool is_standard = query_is_standard(written->text);
    Arena scratch = {0};
    PathSource source;
    if ((!has_free_names || is_standard || strstr(written->text, "[?")) &&
        strpbrk(written->text, "$.[") &&
        path_source_read(&scratch, written, stand_in, NULL, &source)) {
        const char *error = query_parse(&scratch, &source, &(Query){0});
        if (error)
            READER_ERROR(reader, written, "%s", error);
    }
    arena_free(&scratch);
    return is_standard ? "json" : written->text;
}
