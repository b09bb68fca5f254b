#include "scenario/text/parse.h"

#include "base/json.h"
#include "scenario/text/characters.h"
#include "scenario/text/marks.h"
#include "scenario/text/reader.h"
#include "scenario/text/slips.h"
#include "scenario/text/syntax_error.h"

#include <string.h>
#include <yaml.h>

enum { LIMIT_TAG_DIRECTIVES = 1000 };

static bool is_text_tag(const char *tag) {
    return text_equal(tag, YAML_STR_TAG) || text_equal(tag, "!");
}

/* Reports an unknown tag. Here and below, `tag` is NULL if there is none. */
static void tags_check(const Reader *reader, const Value *place, const char *tag) {
    static const char *const known[] = {YAML_NULL_TAG,  YAML_BOOL_TAG, YAML_INT_TAG,
                                        YAML_FLOAT_TAG, YAML_SEQ_TAG,  YAML_MAP_TAG};
    if (!tag || is_text_tag(tag))
        return;
    for (size_t i = 0; i < COUNT_OF(known); i++)
        if (text_equal(tag, known[i]))
            return;
    READER_ERROR(reader, place, "unknown YAML tag '%s'; quote text that starts with '!'", tag);
}

/* An unquoted scalar that is tagged as text counts as quoted. */
static ValueStyle tags_scalar_style(yaml_scalar_style_t style, const char *tag) {
    if (style == YAML_LITERAL_SCALAR_STYLE || style == YAML_FOLDED_SCALAR_STYLE)
        return VALUE_BLOCK;
    return style == YAML_PLAIN_SCALAR_STYLE && !(tag && is_text_tag(tag)) ? VALUE_PLAIN
                                                                          : VALUE_QUOTED;
}

/* libyaml compares each %TAG with all before it. */
/* False, after an error, if the source has too many %TAG directives to be parsed. */
static bool tags_check_directives(const Reader *reader) {
    size_t count = 0;
    const Source *source = reader->source;
    for (const char *at = source->text; (at = strstr(at, "%TAG")); at++) {
        bool starts_line = at == source->text || at[-1] == '\n' || (unsigned char)at[-1] >= 0x80;
        if (starts_line && ++count > LIMIT_TAG_DIRECTIVES) {
            diagnose(reader->diagnostics, SEVERITY_ERROR,
                     place_after((Place){source, 1, 1}, source->text, at),
                     "more than the limit of %d %%TAG directives", LIMIT_TAG_DIRECTIVES);
            return false;
        }
    }
    return true;
}

/* Up to this many keys, comparing each pair is cheaper than hashing. */
enum { FEW_KEYS = 8 };

static bool is_merge_key(const Value *key) {
    return key->style == VALUE_PLAIN && key->length == 2 && strcmp(key->text, "<<") == 0;
}

/* Records a key in `seen`; returns the same key's earlier use, or NULL. */
static const Value *remember_key(Map *seen, const Value *key) {
    void **slot = map_slot(seen, key->text);
    const Value *first = *slot;
    if (!first)
        *slot = (void *)key;
    return first;
}

static const Value *find_key(const Value *const *items, size_t count, const Value *key) {
    for (size_t i = 0; i < count; i += 2)
        if (items[i]->length == key->length && strcmp(items[i]->text, key->text) == 0)
            return items[i];
    return NULL;
}

/* Reports and removes the entries with a repeated or unfit key; returns the items left. */
static size_t drop_bad_keys(const Reader *reader, const Value **items, size_t count) {
    Map seen = {0};
    bool hashed = count / 2 > FEW_KEYS;
    if (hashed)
        map_reserve(&seen, count / 2);
    size_t kept = 0;
    for (size_t i = 0; i < count; i += 2) {
        const Value *key = items[i];
        size_t ahead = i + 2 * (size_t)MAP_LEAD;
        if (ahead < count && value_is_scalar(items[ahead]))
            map_expect(&seen, items[ahead]->text);
        if (!value_is_scalar(key)) {
            READER_ERROR(reader, key, "a key must be text, not %s", value_describe(key));
            continue;
        }
        const Value *first = hashed ? remember_key(&seen, key) : find_key(items, kept, key);
        if (first) {
            report_duplicate_key(reader, key, first);
            continue;
        }
        items[kept++] = key;
        items[kept++] = items[i + 1];
    }
    map_free(&seen);
    return kept;
}

static void merge_mapping(const Reader *reader, const Value *from, Map *seen, ValueVec *entries) {
    if (from->kind != VALUE_MAP) {
        READER_ERROR(reader, from, "'<<' merges mappings, not %s", value_describe(from));
        return;
    }
    for (size_t i = 0; i < from->length; i++) {
        if (remember_key(seen, value_key_at(from, i)))
            continue;
        VEC_PUSH(*entries, value_key_at(from, i));
        VEC_PUSH(*entries, value_at(from, i));
    }
}

/* Merged entries take the place of the `<<`. Own keys win, then earlier mappings. */
static Value *merged_mapping(const Reader *reader, const Value *const *items, size_t count) {
    Map seen = {0};
    ValueVec entries = {0};
    for (size_t i = 0; i < count; i += 2)
        remember_key(&seen, items[i]);
    for (size_t i = 0; i < count; i += 2) {
        const Value *value = items[i + 1];
        if (!is_merge_key(items[i])) {
            VEC_PUSH(entries, items[i]);
            VEC_PUSH(entries, value);
        } else if (value->kind == VALUE_LIST) {
            for (size_t j = 0; j < value->length; j++)
                merge_mapping(reader, value->items[j], &seen, &entries);
        } else {
            merge_mapping(reader, value, &seen, &entries);
        }
    }
    Value *map = value_collection(reader->arena, VALUE_MAP, entries.items, entries.count);
    VEC_FREE(entries);
    map_free(&seen);
    return map;
}

/* Applies `<<`, and reports and drops repeated keys. `items` holds keys and values by turns, and is
 * overwritten. */
static Value *mapping_build(const Reader *reader, const Value **items, size_t count) {
    count = drop_bad_keys(reader, items, count);
    for (size_t i = 0; i < count; i += 2)
        if (is_merge_key(items[i]))
            return merged_mapping(reader, items, count);
    return value_collection(reader->arena, VALUE_MAP, items, count);
}

/* Each bounds time or memory that the count of nodes does not. */
enum { LIMIT_DOCUMENTS = 100000, LIMIT_ANCHORS = 2000000, LIMIT_TEXT_BYTES = 1 << 30 };

/* A finished value, and what an alias to it costs. */
typedef struct Node {
    const Value *value;
    size_t size;   /* nodes after aliases */
    size_t bytes;  /* of text after aliases */
    size_t height; /* nested collections */
} Node;

/* A collection that is still open. */
typedef struct Frame {
    Value start; /* its kind and place */
    Node *anchor;
    size_t first_item;
    size_t nodes_before;
    size_t bytes_before;
    size_t height;
    bool is_flow;
} Frame;

typedef struct Parser {
    const Reader *reader;
    ValueVec items; /* the documents, then the items of each open collection */
    Frame frames[VALUE_MAX_DEPTH];
    size_t depth;
    size_t nodes;
    size_t bytes;
    size_t merged; /* entries that `<<` copied */
    size_t anchor_count;
    Map anchors; /* to Node */
    MarkCursor cursor;
    yaml_mark_t understood; /* see report_syntax_error */
} Parser;

static bool check_depth(const Parser *parser, const Value *place, size_t height) {
    if (parser->depth + height <= VALUE_MAX_DEPTH)
        return true;
    READER_ERROR(parser->reader, place, "nesting is deeper than the limit of %d", VALUE_MAX_DEPTH);
    return false;
}

static bool count_nodes(Parser *parser, const Value *place, size_t count, size_t bytes) {
    const char *passed = NULL;
    parser->bytes += bytes;
    if (parser->bytes > LIMIT_TEXT_BYTES)
        passed = "1 GiB of text after aliases";
    else if (parser->anchor_count > LIMIT_ANCHORS)
        passed = "2,000,000 anchors";
    else if (parser->depth == 0 && parser->items.count > LIMIT_DOCUMENTS)
        passed = "100,000 documents in a file";
    if (passed)
        READER_ERROR(parser->reader, place, "more than the limit of %s", passed);
    return !passed && reader_count_nodes(parser->reader, place, &parser->nodes, count);
}

static Node *open_anchor(Parser *parser, const yaml_char_t *name) {
    if (!name)
        return NULL;
    parser->anchor_count++;
    Node *anchor = ARENA_NEW(parser->reader->arena, Node);
    *map_slot(&parser->anchors, arena_strdup(parser->reader->arena, (const char *)name)) = anchor;
    return anchor;
}

static void add_node(Parser *parser, Node node, Node *anchor) {
    if (anchor)
        *anchor = node;
    if (parser->depth == 0 && value_is_blank(node.value))
        return;
    if (parser->depth > 0 && parser->frames[parser->depth - 1].height < node.height)
        parser->frames[parser->depth - 1].height = node.height;
    VEC_PUSH(parser->items, node.value);
}

static void check_for_slips(Parser *parser, const Value *value, yaml_mark_t end) {
    Written written = {.value = value, .start = parser->cursor.at};
    const char *ascii_end = parser->cursor.ascii_end;
    marks_advance(&parser->cursor, end);
    written.end = parser->cursor.at;
    if (parser->depth > 0) {
        const Frame *frame = &parser->frames[parser->depth - 1];
        size_t index = parser->items.count - frame->first_item;
        written.is_in_flow = frame->is_flow;
        written.is_key = frame->start.kind == VALUE_MAP && index % 2 == 0;
        if (frame->start.kind == VALUE_MAP && index > 0)
            written.previous = VEC_LAST(parser->items);
    }
    if (written.end > ascii_end)
        slips_check_characters(parser->reader, &written);
    slips_check_cuts(parser->reader, &written);
    misreads_check(parser->reader, &written);
}

static bool add_scalar(Parser *parser, const yaml_event_t *event, const Value *place) {
    const char *text = (const char *)event->data.scalar.value;
    const char *tag = (const char *)event->data.scalar.tag;
    size_t length = event->data.scalar.length;
    ValueStyle style = tags_scalar_style(event->data.scalar.style, tag);
    tags_check(parser->reader, place, tag);
    if (style == VALUE_QUOTED && memchr(text, '\0', length))
        READER_ERROR(parser->reader, place, "text must not contain a NUL character");
    ValueKind kind = style == VALUE_PLAIN ? value_kind_of_plain(text, length) : VALUE_TEXT;
    Value *value = value_scalar(parser->reader->arena, kind, text, length);
    value->style = (uint8_t)style;
    value->line = place->line;
    value->column = place->column;
    check_for_slips(parser, value, event->end_mark);
    add_node(parser, (Node){value, 1, length, 0}, open_anchor(parser, event->data.scalar.anchor));
    return count_nodes(parser, place, 1, length);
}

static bool add_alias(Parser *parser, const char *name, const Value *place) {
    const Node *node = map_get(&parser->anchors, name);
    if (!node) {
        Suggestion suggestion = {.wanted = name};
        for (size_t i = 0; i < parser->anchors.capacity; i++)
            if (parser->anchors.entries[i].key)
                suggestion_consider(&suggestion, parser->anchors.entries[i].key);
        READER_ERROR(parser->reader, place, "unknown anchor '%s'%s", name,
                     reader_hint(parser->reader, suggestion.best));
        return false;
    }
    if (!node->value) {
        READER_ERROR(parser->reader, place, "the alias '%s' is inside its own anchor", name);
        return false;
    }
    add_node(parser, *node, NULL);
    return check_depth(parser, place, node->height) &&
           count_nodes(parser, place, node->size, node->bytes);
}

static bool open_collection(Parser *parser, ValueKind kind, const Value *place,
                            const yaml_char_t *anchor, const yaml_char_t *tag, bool is_flow) {
    if (!check_depth(parser, place, 1))
        return false;
    tags_check(parser->reader, place, (const char *)tag);
    Frame *frame = &parser->frames[parser->depth++];
    *frame = (Frame){
        *place, open_anchor(parser, anchor), parser->items.count, parser->nodes, parser->bytes, 0,
        is_flow};
    frame->start.kind = (uint8_t)kind;
    return count_nodes(parser, place, 1, 0);
}

static bool close_collection(Parser *parser) {
    const Frame *frame = &parser->frames[--parser->depth];
    size_t count = parser->items.count - frame->first_item;
    const Value **items = count ? parser->items.items + frame->first_item : NULL;
    Value *value = frame->start.kind == VALUE_MAP
                       ? mapping_build(parser->reader, items, count)
                       : value_collection(parser->reader->arena, VALUE_LIST, items, count);
    value->line = frame->start.line;
    value->column = frame->start.column;
    parser->items.count = frame->first_item;
    add_node(parser,
             (Node){value, parser->nodes - frame->nodes_before, parser->bytes - frame->bytes_before,
                    frame->height + 1},
             frame->anchor);
    /* Merges within merges copy the same entries at each level, with no alias to count them. */
    size_t merged =
        value->kind == VALUE_MAP && value->length >= count / 2 ? value->length - count / 2 : 0;
    return reader_count_nodes(parser->reader, value, &parser->merged, 2 * merged) &&
           count_nodes(parser, value, 0, 0);
}

static bool handle_event(Parser *parser, const yaml_event_t *event) {
    marks_advance(&parser->cursor, event->start_mark);
    Value place = {.line = parser->cursor.place.line, .column = parser->cursor.place.column};
    switch (event->type) {
    case YAML_SCALAR_EVENT:
        return add_scalar(parser, event, &place);
    case YAML_ALIAS_EVENT:
        return add_alias(parser, (const char *)event->data.alias.anchor, &place);
    case YAML_SEQUENCE_START_EVENT:
        return open_collection(parser, VALUE_LIST, &place, event->data.sequence_start.anchor,
                               event->data.sequence_start.tag,
                               event->data.sequence_start.style == YAML_FLOW_SEQUENCE_STYLE);
    case YAML_MAPPING_START_EVENT:
        return open_collection(parser, VALUE_MAP, &place, event->data.mapping_start.anchor,
                               event->data.mapping_start.tag,
                               event->data.mapping_start.style == YAML_FLOW_MAPPING_STYLE);
    case YAML_SEQUENCE_END_EVENT:
    case YAML_MAPPING_END_EVENT:
        return close_collection(parser);
    case YAML_DOCUMENT_END_EVENT:
        map_free(&parser->anchors);
        parser->anchors = (Map){0};
        return true;
    default:
        return true;
    }
}

static bool read_events(Parser *parser, yaml_parser_t *yaml) {
    for (;;) {
        yaml_event_t event;
        if (!yaml_parser_parse(yaml, &event)) {
            report_syntax_error(parser->reader, yaml, parser->understood);
            return false;
        }
        /* Unquoted text runs on over the next lines, and so may hide a slip. */
        bool is_plain =
            event.type == YAML_SCALAR_EVENT && event.data.scalar.style == YAML_PLAIN_SCALAR_STYLE;
        if (!is_plain || event.data.scalar.length > 0)
            parser->understood = is_plain ? event.start_mark : event.end_mark;
        bool ended = event.type == YAML_STREAM_END_EVENT;
        bool handled = handle_event(parser, &event);
        yaml_event_delete(&event);
        if (ended || !handled)
            return handled;
    }
}

const Value *parse_documents(const Reader *reader) {
    yaml_parser_t yaml;
    if (!tags_check_directives(reader))
        return NULL;
    slips_check_breaks(reader);
    if (!yaml_parser_initialize(&yaml)) {
        report_syntax_error(reader, &yaml, (yaml_mark_t){0});
        return NULL;
    }
    yaml_parser_set_encoding(&yaml, YAML_UTF8_ENCODING);
    yaml_parser_set_input_string(&yaml, (const unsigned char *)reader->source->text,
                                 reader->source->length);
    Parser parser = {.reader = reader, .cursor = marks_start(reader->source)};
    const Value *documents = NULL;
    if (read_events(&parser, &yaml))
        documents = value_finish(reader->arena, VALUE_LIST, &parser.items);
    VEC_FREE(parser.items);
    map_free(&parser.anchors);
    yaml_parser_delete(&yaml);
    return documents;
}

const Value *parse_json(const Reader *reader) {
    const Source *source = reader->source;
    Buffer not_json = {0};
    const Value *json = json_parse_unique(reader->arena, source->text, source->length, &not_json);
    buffer_free(&not_json);
    return json;
}
