#include "step/xpath/spelling.h"

#include "base/map.h"
#include "base/text.h"
#include "step/xpath/expression.h"

#include <string.h>
#include <strings.h>

/* The name as the document writes it, if that is `wanted` but for a prefix or letter case. */
static const char *if_alike(Arena *arena, const xmlNs *space, const xmlChar *name,
                            const char *wanted) {
    const char *written = (const char *)name;
    const char *colon = strchr(written, ':');
    const char *wanted_colon = strchr(wanted, ':');
    if (strcasecmp(colon && colon != written ? colon + 1 : written,
                   wanted_colon ? wanted_colon + 1 : wanted) != 0)
        return NULL;
    if (space && space->prefix)
        written = arena_format(arena, "%s:%s", space->prefix, written);
    return (wanted_colon && strcasecmp(written, wanted) != 0) || strchr(written, '\'') ? NULL
                                                                                       : written;
}

static void note(Map *spellings, const char *spelling) {
    if (spelling)
        *map_slot(spellings, spelling) = map_number(1);
}

static Map spellings_of(Arena *arena, const Name *name, const xmlDoc *document) {
    Map spellings = {0};
    int depth = 0;
    for (const xmlNode *node = document->children; node; node = libxml_next_node(node, &depth)) {
        if (node->type != XML_ELEMENT_NODE)
            continue;
        if (name->kind == NAME_ELEMENT)
            note(&spellings, if_alike(arena, node->ns, node->name, name->text));
        else
            for (const xmlAttr *at = node->properties; at; at = at->next)
                note(&spellings, if_alike(arena, at->ns, at->name, name->text));
    }
    return spellings;
}

typedef enum { LOOSEN_NONE, LOOSEN_ABSENT, LOOSEN_ALL } Loosening;

/* Gives " or name()='D:href'" for each other spelling. */
static const char *alternatives(Arena *arena, const Name *name, const xmlDoc *document,
                                Loosening loosening, const char **hint) {
    Map spellings = spellings_of(arena, name, document);
    Buffer out = {0};
    bool applies = loosening == LOOSEN_ALL || !map_get(&spellings, name->text);
    for (size_t i = 0; applies && i < spellings.capacity; i++) {
        const char *other = spellings.entries[i].key;
        if (!other || text_equal(other, name->text))
            continue;
        buffer_format(&out, " or name()='%s'", other);
        *hint = arena_format(arena, "'%s' as '%s'", name->text, other);
    }
    map_free(&spellings);
    return buffer_finish(&out, arena);
}

static const char *rewrite(Arena *arena, const char *text, const xmlDoc *document,
                           Loosening loosening, const char **hint) {
    NameVec names = expression_names(arena, text);
    Buffer out = {0};
    size_t copied = 0;
    for (size_t i = 0; i < names.count; i++) {
        const Name *name = &names.items[i];
        if (name->kind == NAME_FUNCTION)
            continue;
        bool has_prefix = strchr(name->text, ':') != NULL;
        bool is_missed = document->type == XML_HTML_DOCUMENT_NODE
                             ? has_prefix
                             : !has_prefix && name->kind == NAME_ELEMENT;
        const char *others =
            loosening == LOOSEN_NONE ? "" : alternatives(arena, name, document, loosening, hint);
        if (!is_missed && !*others)
            continue;
        buffer_add(&out, text + copied, name->offset - copied);
        buffer_format(&out, "*[name()='%s'%s]", name->text, others);
        copied = name->offset + strlen(name->text);
    }
    buffer_add_text(&out, text + copied);
    VEC_FREE(names);
    return buffer_finish(&out, arena);
}

const char *spelling_exact(Arena *arena, const char *text, const xmlDoc *document) {
    const char *hint = NULL;
    return rewrite(arena, text, document, LOOSEN_NONE, &hint);
}

const char *spelling_loose(Arena *arena, const char *text, const xmlDoc *document, bool is_for_all,
                           const char **hint) {
    *hint = NULL;
    const char *loose =
        rewrite(arena, text, document, is_for_all ? LOOSEN_ALL : LOOSEN_ABSENT, hint);
    return *hint ? loose : NULL;
}
