#include "step/xpath/html.h"

#include "base/map.h"
#include "base/text.h"
#include "step/xpath/expression.h"
#include "step/xpath/markup.h"

#include <ctype.h>
#include <gumbo.h>
#include <setjmp.h>
#include <signal.h>
#include <string.h>
#include <strings.h>

/* Chromium makes the elements below this depth siblings. */
enum { MOST_DEPTH = 512 };

/* The build names the file that belongs to the headers. */
#ifndef GUMBO_LIBRARY
#define GUMBO_LIBRARY "libgumbo.so.1"
#endif

static struct {
    LIBRARY_MEMBER(gumbo_normalize_svg_tagname)
    LIBRARY_MEMBER(gumbo_normalized_tagname)
    LIBRARY_MEMBER(gumbo_parse_with_options)
} gumbo;

static const char *load_gumbo(void) {
    if (gumbo.gumbo_parse_with_options)
        return NULL;
    const LibrarySymbol symbols[] = {
        {"gumbo_normalize_svg_tagname", &gumbo.gumbo_normalize_svg_tagname},
        {"gumbo_normalized_tagname", &gumbo.gumbo_normalized_tagname},
        {"gumbo_parse_with_options", &gumbo.gumbo_parse_with_options}};
    return library_load(GUMBO_LIBRARY, symbols, sizeof symbols / sizeof *symbols);
}

/* libgumbo frees a tree by recursion, which a deep page would overflow, so it gets an arena. */
static void *allocate(void *arena, size_t size) {
    return arena_alloc(arena, size);
}

static void keep(void *arena, void *memory) {
    (void)arena;
    (void)memory;
}

/* Leaves out the spaces after a final </body> or </html>, which would join the last text. */
static size_t length_of_content(const char *markup) {
    size_t length = strlen(markup);
    for (size_t end = length, tag = strlen("</body>");; end -= tag) {
        while (end && isspace((unsigned char)markup[end - 1]))
            end--;
        if (end < tag || (strncasecmp(markup + end - tag, "</body>", tag) != 0 &&
                          strncasecmp(markup + end - tag, "</html>", tag) != 0))
            return length;
        length = end;
    }
}

static sigjmp_buf before_parsing;

static void give_up(int number) {
    siglongjmp(before_parsing, number);
}

/* libgumbo fails its own assertions on some SVG and MathML in tables. That gives NULL instead of
 * ending the run, which is safe because all of the parser's state is in the arena. */
static const GumboOutput *run_gumbo(Arena *arena, const char *markup) {
    GumboOptions options = {.allocator = allocate,
                            .deallocator = keep,
                            .userdata = arena,
                            .tab_stop = 1,
                            .fragment_context = GUMBO_TAG_LAST};
    struct sigaction usual;
    sigaction(SIGABRT, &(struct sigaction){.sa_handler = give_up}, &usual);
    const GumboOutput *volatile output = NULL;
    if (!sigsetjmp(before_parsing, true))
        output = gumbo.gumbo_parse_with_options(&options, markup, length_of_content(markup));
    sigaction(SIGABRT, &usual, NULL);
    return output;
}

typedef struct Builder {
    Arena *arena;
    xmlDoc *document;
    const char *query;
    Map names; /* of the elements and attributes in the query */
    bool omits_tbody, omits_colgroup;
} Builder;

static char *lower_case(Arena *arena, const char *text, size_t length) {
    char *lower = arena_text(arena, text, length);
    for (char *at = lower; *at; at++)
        *at = (char)tolower((unsigned char)*at);
    return lower;
}

/* SVG has names such as viewBox, which a query may also write in lower case. */
static const char *as_queried(const Builder *builder, const char *name) {
    const char *lower = lower_case(builder->arena, name, strlen(name));
    return map_get(&builder->names, lower) && !map_get(&builder->names, name) ? lower : name;
}

static const char *name_of(const Builder *builder, const GumboElement *element) {
    const char *name = gumbo.gumbo_normalized_tagname(element->tag);
    if (element->tag == GUMBO_TAG_UNKNOWN && element->original_tag.length) {
        const char *start = element->original_tag.data;
        while (text_starts_with(start, "</>"))
            start += strlen("</>");
        name = lower_case(builder->arena, start + 1, strcspn(start + 1, " \t\r\n\f/>"));
    }
    const char *mixed =
        element->tag_namespace == GUMBO_NAMESPACE_SVG
            ? gumbo.gumbo_normalize_svg_tagname(&(GumboStringPiece){name, strlen(name)})
            : NULL;
    return mixed ? as_queried(builder, mixed) : name;
}

static void add_attribute(const Builder *builder, xmlNode *node, const GumboAttribute *attribute) {
    const char *name = attribute->attr_namespace == GUMBO_ATTR_NAMESPACE_NONE
                           ? as_queried(builder, attribute->name)
                           : lower_case(builder->arena, attribute->original_name.data,
                                        attribute->original_name.length);
    bool is_own_value = !*attribute->value && libxml.htmlIsBooleanAttr(BAD_CAST name) &&
                        (strstr(builder->query, arena_format(builder->arena, "'%s'", name)) ||
                         strstr(builder->query, arena_format(builder->arena, "\"%s\"", name)));
    libxml.xmlNewProp(node, BAD_CAST name, BAD_CAST(is_own_value ? name : attribute->value));
}

/* NULL for an element that is left out, whose children take its place. */
static xmlNode *new_node(const Builder *builder, const GumboNode *source) {
    if (source->type == GUMBO_NODE_COMMENT)
        return libxml.xmlNewDocComment(builder->document, BAD_CAST source->v.text.text);
    if (source->type != GUMBO_NODE_ELEMENT && source->type != GUMBO_NODE_TEMPLATE)
        return libxml.xmlNewDocText(builder->document, BAD_CAST source->v.text.text);
    const GumboElement *element = &source->v.element;
    if (source->parse_flags & GUMBO_INSERTION_IMPLIED &&
        ((element->tag == GUMBO_TAG_TBODY && builder->omits_tbody) ||
         (element->tag == GUMBO_TAG_COLGROUP && builder->omits_colgroup)))
        return NULL;
    xmlNode *node =
        libxml.xmlNewDocNode(builder->document, NULL, BAD_CAST name_of(builder, element), NULL);
    for (unsigned i = 0; i < element->attributes.length; i++)
        add_attribute(builder, node, element->attributes.data[i]);
    return node;
}

static void build(const Builder *builder, const GumboDocument *document) {
    typedef struct Level {
        const GumboVector *children;
        unsigned next;
        xmlNode *parent;
    } Level;
    VEC(Level) levels = {0};
    VEC_PUSH(levels, (Level){&document->children, 0, (xmlNode *)builder->document});
    while (levels.count) {
        Level *level = &VEC_LAST(levels);
        if (level->next == level->children->length) {
            levels.count--;
            continue;
        }
        const GumboNode *source = level->children->data[level->next++];
        xmlNode *node = new_node(builder, source);
        bool is_too_deep = levels.count > MOST_DEPTH + 1 && node && node->type != XML_TEXT_NODE;
        xmlNode *parent = is_too_deep ? levels.items[MOST_DEPTH].parent : level->parent;
        if (node)
            libxml.xmlAddChild(parent, node);
        if (source->type == GUMBO_NODE_ELEMENT ||
            (source->type == GUMBO_NODE_TEMPLATE && map_get(&builder->names, "template")))
            VEC_PUSH(levels, (Level){&source->v.element.children, 0, node ? node : parent});
    }
    VEC_FREE(levels);
}

/* Whether a step for `table` leads to the name at `index`, as in table[@id]/tr and table[tr]. */
static bool follows_table(NameVec names, size_t index) {
    for (size_t i = index; i-- > 0;)
        if (names.items[i].kind == NAME_ELEMENT && names.items[i].depth <= names.items[index].depth)
            return text_equal(names.items[i].text, "table");
    return false;
}

/* Whether the query steps to `part` as if the `group` that a browser adds were not there. */
static bool skips_group(const Builder *builder, NameVec names, const char *group,
                        const char *part) {
    bool is_named = map_get(&builder->names, group) != NULL;
    for (size_t i = 0; i < names.count; i++) {
        if (!text_equal(names.items[i].text, part))
            continue;
        const char *before = arena_text(builder->arena, builder->query, names.items[i].offset);
        bool is_direct = !text_ends_with(before, "//") && !text_ends_with(before, "*/") &&
                         !text_ends_with(before, "descendant::");
        if ((is_direct && (!is_named || follows_table(names, i))) ||
            (!is_named && strstr(builder->query, "parent::table")))
            return true;
    }
    return false;
}

static void read_query(Builder *builder) {
    NameVec names = expression_names(builder->arena, builder->query);
    for (size_t i = 0; i < names.count; i++)
        *map_slot(&builder->names, names.items[i].text) = map_number(1);
    builder->omits_tbody = skips_group(builder, names, "tbody", "tr");
    builder->omits_colgroup = skips_group(builder, names, "colgroup", "col");
    VEC_FREE(names);
}

/* A browser drops the tags of rows and cells that are outside a table. */
static const char *with_table(Arena *arena, const char *markup) {
    const char *tag = markup_first_tag(arena, markup);
    return text_lists_word("caption col colgroup tbody td tfoot th thead tr",
                           lower_case(arena, tag, strlen(tag)))
               ? arena_format(arena, "<table>%s", markup)
               : markup;
}

xmlDoc *html_parse(Arena *arena, const char *markup, const char *query, const char **problem) {
    const char *cause = load_gumbo();
    if (cause) {
        *problem = arena_format(arena, "is HTML, which needs libgumbo: %s", cause);
        return NULL;
    }
    Arena scratch = {0};
    markup = with_table(&scratch, markup_to_utf8(&scratch, markup));
    const GumboOutput *output = run_gumbo(&scratch, markup);
    if (!output) {
        *problem = "is HTML whose tags are nested in a way that libgumbo cannot read";
        arena_free(&scratch);
        return NULL;
    }
    Builder builder = {
        .arena = &scratch, .document = libxml.htmlNewDocNoDtD(NULL, NULL), .query = query};
    read_query(&builder);
    build(&builder, &output->document->v.document);
    map_free(&builder.names);
    arena_free(&scratch);
    return builder.document;
}
