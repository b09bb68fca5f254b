#include "plan/select/tag_expression.h"

#include "base/map.h"
#include "base/text.h"

#include <string.h>

enum { DEEPEST_NESTING = 100 };
#define SPACES " \t\n"
static const char less_nesting[] = "less nesting";

typedef enum { TAG_NAME, TAG_NOT, TAG_ALL, TAG_ANY } TagKind;

struct TagNode {
    TagKind kind;
    const char *name;
    TagNode *operands; /* linked by `next` */
    TagNode *next;
};

typedef struct Parser {
    Arena *arena;
    Map known; /* the suite's tags */
    const char *at;
    const char *expected; /* what is missing at `at`; NULL while all is well */
} Parser;

bool names_next(const char **list, Buffer *name) {
    const char *start = *list + strspn(*list, ", ");
    size_t length = strcspn(start, ",");
    *list = start + length;
    while (length && start[length - 1] == ' ')
        length--;
    buffer_set_length(name, 0);
    buffer_add(name, start, length);
    return length > 0;
}

static TagNode *node_new(Parser *parser, TagKind kind) {
    TagNode *node = ARENA_NEW(parser->arena, TagNode);
    *node = (TagNode){.kind = kind};
    return node;
}

static TagNode *name_new(Parser *parser, const char *name, size_t length) {
    TagNode *node = node_new(parser, TAG_NAME);
    node->name = arena_text(parser->arena, name, length);
    return node;
}

static void add_operand(TagNode *node, TagNode *operand) {
    if (!operand)
        return;
    operand->next = node->operands;
    node->operands = operand;
}

/* A token is a word, a bracket or a comma. */
static size_t token_length(const char *at) {
    size_t length = strcspn(at, SPACES "(),");
    return length ? length : *at != '\0';
}

static bool is_token(const char *at, const char *token) {
    return token_length(at) == strlen(token) && text_starts_with(at, token);
}

static bool ends_operand(const char *at) {
    return !*at || strchr("),", *at) || is_token(at, "and") || is_token(at, "or");
}

static const char *after(const char *at, size_t length) {
    return at + length + strspn(at + length, SPACES);
}

static bool take(Parser *parser, const char *token) {
    if (parser->expected || !is_token(parser->at, token))
        return false;
    parser->at = after(parser->at, strlen(token));
    return true;
}

/* The length of the longest known tag that is a whole operand here, or 0. */
static size_t known_length(const Parser *parser) {
    enum { LONGEST_SOUGHT = 256 };
    Buffer name = {0};
    size_t longest = 0;
    for (const char *at = parser->at; *at && *at != ',' && name.length < LONGEST_SOUGHT;) {
        const char *end = at + token_length(at);
        buffer_set_length(&name, 0);
        buffer_add(&name, parser->at, (size_t)(end - parser->at));
        at = after(end, 0);
        if (ends_operand(at) && map_get(&parser->known, name.data))
            longest = name.length;
    }
    buffer_free(&name);
    return longest;
}

static TagNode *parse_any(Parser *parser, int depth);

static TagNode *parse_operand(Parser *parser, int depth) {
    size_t length = known_length(parser);
    if (depth > DEEPEST_NESTING) {
        parser->expected = less_nesting;
        return NULL;
    }
    if (!length && take(parser, "not")) {
        TagNode *node = node_new(parser, TAG_NOT);
        add_operand(node, parse_operand(parser, depth + 1));
        return node;
    }
    if (!length && take(parser, "(")) {
        TagNode *node = parse_any(parser, depth + 1);
        if (!parser->expected && !take(parser, ")"))
            parser->expected = "'and', 'or' or ')'";
        return node;
    }
    if (!length && ends_operand(parser->at)) {
        parser->expected = "a tag";
        return NULL;
    }
    length = length ? length : token_length(parser->at);
    TagNode *node = name_new(parser, parser->at, length);
    parser->at = after(parser->at, length);
    return node;
}

static TagNode *parse_any(Parser *parser, int depth) {
    TagNode *any = node_new(parser, TAG_ANY);
    do {
        TagNode *all = node_new(parser, TAG_ALL);
        do
            add_operand(all, parse_operand(parser, depth));
        while (take(parser, "and"));
        add_operand(any, all);
    } while (take(parser, "or") || take(parser, ","));
    return any;
}

static bool has_syntax(const char *text) {
    for (const char *at = after(text, 0); *at; at = after(at, token_length(at)))
        if (strchr("()", *at) || is_token(at, "and") || is_token(at, "or") || is_token(at, "not"))
            return true;
    return false;
}

/* Whether the text is only a name, or names with commas between them. */
static bool is_list_of_names(const Parser *parser, const char *text) {
    Buffer name = {0};
    bool is_list = true;
    for (const char *rest = text; is_list && names_next(&rest, &name);)
        is_list = map_get(&parser->known, name.data) || !has_syntax(name.data);
    buffer_free(&name);
    return is_list || map_get(&parser->known, text);
}

/* Whether text that is no expression can be meant as tags: `bug(12)`, or `bug(12), slow`. */
static bool may_be_names(const char *text) {
    Buffer name = {0};
    bool is_list = true;
    for (const char *rest = text; is_list && names_next(&rest, &name);)
        is_list = !strpbrk(name.data, SPACES) && !strchr(name.data, '(') == !strchr(name.data, ')');
    buffer_free(&name);
    return is_list || !strpbrk(text, SPACES);
}

static void add_names(Parser *parser, TagNode *any, const char *text) {
    Buffer name = {0};
    add_operand(any, name_new(parser, text, strlen(text)));
    while (names_next(&text, &name))
        add_operand(any, name_new(parser, name.data, name.length));
    buffer_free(&name);
}

static void note_tags(Map *known, NameList tags) {
    for (size_t i = 0; i < tags.count; i++)
        *map_slot(known, tags.items[i]->text) = known;
}

static void report(const Parser *parser, const char *option, const char *text,
                   Diagnostics *diagnostics) {
    int column = 1;
    for (const char *at = text; at < parser->at; at++)
        column += ((unsigned char)*at & 0xC0) != 0x80;
    diagnose(diagnostics, SEVERITY_ERROR, (Place){0},
             "%s: expected %s at column %d\n    %s\n    %*s", option, parser->expected, column,
             text, column, "^");
}

TagExpression tag_expression_compile(TextList texts, const char *option, const Suite *suite,
                                     Diagnostics *diagnostics) {
    TagExpression expression = {0};
    if (!texts.count)
        return expression;
    Parser parser = {.arena = &expression.arena};
    for (const Scenario *each = suite->scenarios; each < suite->scenarios + suite->count; each++) {
        note_tags(&parser.known, each->tags);
        for (size_t i = 0; i < each->scene_count; i++)
            note_tags(&parser.known, each->scenes[i].extras->tags);
    }
    TagNode *any = node_new(&parser, TAG_ANY);
    for (size_t i = 0; i < texts.count; i++) {
        if (is_list_of_names(&parser, texts.items[i])) {
            add_names(&parser, any, texts.items[i]);
            continue;
        }
        parser.at = after(texts.items[i], 0);
        parser.expected = NULL;
        TagNode *node = parse_any(&parser, 0);
        if (!parser.expected && *parser.at)
            parser.expected = "'and', 'or' or the end";
        if (!parser.expected)
            add_operand(any, node);
        else if (parser.expected != less_nesting && may_be_names(texts.items[i]))
            add_names(&parser, any, texts.items[i]);
        else
            report(&parser, option, texts.items[i], diagnostics);
    }
    map_free(&parser.known);
    expression.root = any;
    return expression;
}

static bool has_tag(NameList tags, const char *name) {
    for (size_t i = 0; i < tags.count; i++)
        if (text_equal(tags.items[i]->text, name))
            return true;
    return false;
}

static bool holds(const TagNode *node, const Scenario *scenario, const Scene *scene) {
    if (node->kind == TAG_NAME)
        return has_tag(scene->extras->tags, node->name) || has_tag(scenario->tags, node->name);
    if (node->kind == TAG_NOT)
        return !holds(node->operands, scenario, scene);
    bool decisive = node->kind == TAG_ANY;
    for (const TagNode *operand = node->operands; operand; operand = operand->next)
        if (holds(operand, scenario, scene) == decisive)
            return decisive;
    return !decisive;
}

bool tag_expression_holds(const TagExpression *expression, const Scenario *scenario,
                          const Scene *scene) {
    return expression->root && holds(expression->root, scenario, scene);
}

void tag_expression_free(TagExpression *expression) {
    arena_free(&expression->arena);
}
