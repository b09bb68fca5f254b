#include "scenario/parse.h"

#include <string.h>
#include <yaml.h>

/* Up to this many keys, comparing each pair is cheaper than hashing. */
enum { FEW_KEYS = 8 };

/* A finished value, and what an alias to it costs. */
typedef struct Node {
    const Value *value;
    size_t size;   /* nodes after aliases */
    size_t height; /* nested collections */
} Node;

/* A collection that is still open. */
typedef struct Frame {
    Value start; /* its kind and place */
    Node *anchor;
    size_t first_item;
    size_t nodes_before;
    size_t height;
} Frame;

typedef struct Parser {
    const Reader *reader;
    ValueVec items; /* the documents, then the items of each open collection */
    Frame frames[VALUE_MAX_DEPTH];
    size_t depth;
    size_t nodes;
    Map anchors; /* to Node */
} Parser;

static Value mark_place(yaml_mark_t mark) {
    return (Value){.line = (uint32_t)mark.line + 1, .column = (uint32_t)mark.column + 1};
}

static bool check_depth(const Parser *parser, const Value *place, size_t height) {
    if (parser->depth + height <= VALUE_MAX_DEPTH)
        return true;
    READER_ERROR(parser->reader, place, "nesting is deeper than the limit of %d", VALUE_MAX_DEPTH);
    return false;
}

static bool count_nodes(Parser *parser, const Value *place, size_t count) {
    parser->nodes += count;
    if (parser->nodes <= LIMIT_NODES)
        return true;
    READER_ERROR(parser->reader, place, "more than the limit of 10,000,000 nodes after aliases");
    return false;
}

static Node *open_anchor(Parser *parser, const yaml_char_t *name) {
    if (!name)
        return NULL;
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

static bool is_text_tag(const char *tag) {
    return text_equal(tag, YAML_STR_TAG) || text_equal(tag, "!");
}

static void check_tag(const Parser *parser, const Value *place, const char *tag) {
    static const char *const known[] = {YAML_NULL_TAG,  YAML_BOOL_TAG, YAML_INT_TAG,
                                        YAML_FLOAT_TAG, YAML_SEQ_TAG,  YAML_MAP_TAG};
    if (!tag || is_text_tag(tag))
        return;
    for (size_t i = 0; i < COUNT_OF(known); i++)
        if (text_equal(tag, known[i]))
            return;
    READER_ERROR(parser->reader, place, "unknown YAML tag '%s'; quote text that starts with '!'",
                 tag);
}

static ValueStyle scalar_style(yaml_scalar_style_t style, const char *tag) {
    if (style == YAML_LITERAL_SCALAR_STYLE || style == YAML_FOLDED_SCALAR_STYLE)
        return VALUE_BLOCK;
    return style == YAML_PLAIN_SCALAR_STYLE && !(tag && is_text_tag(tag)) ? VALUE_PLAIN
                                                                          : VALUE_QUOTED;
}

static bool add_scalar(Parser *parser, const yaml_event_t *event, const Value *place) {
    const char *text = (const char *)event->data.scalar.value;
    const char *tag = (const char *)event->data.scalar.tag;
    size_t length = event->data.scalar.length;
    ValueStyle style = scalar_style(event->data.scalar.style, tag);
    check_tag(parser, place, tag);
    if (style == VALUE_QUOTED && memchr(text, '\0', length))
        READER_ERROR(parser->reader, place, "text must not contain a NUL character");
    ValueKind kind = style == VALUE_PLAIN ? value_kind_of_plain(text, length) : VALUE_TEXT;
    Value *value = value_scalar(parser->reader->arena, kind, text, length);
    value->style = (uint8_t)style;
    value->line = place->line;
    value->column = place->column;
    add_node(parser, (Node){value, 1, 0}, open_anchor(parser, event->data.scalar.anchor));
    return count_nodes(parser, place, 1);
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
    return check_depth(parser, place, node->height) && count_nodes(parser, place, node->size);
}

static bool open_collection(Parser *parser, ValueKind kind, const Value *place,
                            const yaml_char_t *anchor, const yaml_char_t *tag) {
    if (!check_depth(parser, place, 1))
        return false;
    check_tag(parser, place, (const char *)tag);
    Frame *frame = &parser->frames[parser->depth++];
    *frame = (Frame){*place, open_anchor(parser, anchor), parser->items.count, parser->nodes, 0};
    frame->start.kind = (uint8_t)kind;
    return count_nodes(parser, place, 1);
}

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

static Value *build_mapping(const Reader *reader, const Value **items, size_t count) {
    count = drop_bad_keys(reader, items, count);
    for (size_t i = 0; i < count; i += 2)
        if (is_merge_key(items[i]))
            return merged_mapping(reader, items, count);
    return value_collection(reader->arena, VALUE_MAP, items, count);
}

static void close_collection(Parser *parser) {
    const Frame *frame = &parser->frames[--parser->depth];
    size_t count = parser->items.count - frame->first_item;
    const Value **items = count ? parser->items.items + frame->first_item : NULL;
    Value *value = frame->start.kind == VALUE_MAP
                       ? build_mapping(parser->reader, items, count)
                       : value_collection(parser->reader->arena, VALUE_LIST, items, count);
    value->line = frame->start.line;
    value->column = frame->start.column;
    parser->items.count = frame->first_item;
    add_node(parser, (Node){value, parser->nodes - frame->nodes_before, frame->height + 1},
             frame->anchor);
}

static bool handle_event(Parser *parser, const yaml_event_t *event) {
    Value place = mark_place(event->start_mark);
    switch (event->type) {
    case YAML_SCALAR_EVENT:
        return add_scalar(parser, event, &place);
    case YAML_ALIAS_EVENT:
        return add_alias(parser, (const char *)event->data.alias.anchor, &place);
    case YAML_SEQUENCE_START_EVENT:
        return open_collection(parser, VALUE_LIST, &place, event->data.sequence_start.anchor,
                               event->data.sequence_start.tag);
    case YAML_MAPPING_START_EVENT:
        return open_collection(parser, VALUE_MAP, &place, event->data.mapping_start.anchor,
                               event->data.mapping_start.tag);
    case YAML_SEQUENCE_END_EVENT:
    case YAML_MAPPING_END_EVENT:
        close_collection(parser);
        return true;
    case YAML_DOCUMENT_END_EVENT:
        map_free(&parser->anchors);
        parser->anchors = (Map){0};
        return true;
    default:
        return true;
    }
}

static Value offset_place(const Source *source, size_t offset) {
    Value place = {.line = 1, .column = 1};
    for (size_t i = 0; i < offset && i < source->length; i++) {
        if (source->text[i] == '\n')
            place = (Value){.line = place.line + 1, .column = 1};
        else
            place.column += ((unsigned char)source->text[i] & 0xC0) != 0x80;
    }
    return place;
}

static void report_syntax_error(const Reader *reader, const yaml_parser_t *yaml) {
    const char *problem = yaml->problem ? yaml->problem : "out of memory";
    Value place = yaml->error == YAML_READER_ERROR
                      ? offset_place(reader->source, yaml->problem_offset)
                      : mark_place(yaml->problem_mark);
    if (yaml->context)
        READER_ERROR(reader, &place, "invalid YAML: %s (%s from line %zu)", problem, yaml->context,
                     yaml->context_mark.line + 1);
    else
        READER_ERROR(reader, &place, "invalid YAML: %s", problem);
}

static bool read_events(Parser *parser, yaml_parser_t *yaml) {
    for (;;) {
        yaml_event_t event;
        if (!yaml_parser_parse(yaml, &event)) {
            report_syntax_error(parser->reader, yaml);
            return false;
        }
        bool ended = event.type == YAML_STREAM_END_EVENT;
        bool handled = handle_event(parser, &event);
        yaml_event_delete(&event);
        if (ended || !handled)
            return handled;
    }
}

const Value *parse_documents(const Reader *reader) {
    yaml_parser_t yaml;
    if (!yaml_parser_initialize(&yaml)) {
        report_syntax_error(reader, &yaml);
        return NULL;
    }
    yaml_parser_set_encoding(&yaml, YAML_UTF8_ENCODING);
    yaml_parser_set_input_string(&yaml, (const unsigned char *)reader->source->text,
                                 reader->source->length);
    Parser parser = {.reader = reader};
    const Value *documents = NULL;
    if (read_events(&parser, &yaml))
        documents = value_finish(reader->arena, VALUE_LIST, &parser.items);
    VEC_FREE(parser.items);
    map_free(&parser.anchors);
    yaml_parser_delete(&yaml);
    return documents;
}
