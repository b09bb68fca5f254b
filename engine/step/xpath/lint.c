#include "step/xpath/lint.h"

#include "step/xpath/expression.h"
#include "step/xpath/libxml.h"

/* NULL if there is none. */
static const char *find_fault(Arena *arena, xmlXPathContext *context, const char *text) {
    libxml_take_error();
    xmlXPathCompExpr *compiled = libxml.xmlXPathCtxtCompile(context, BAD_CAST text);
    const char *fault = libxml_take_error();
    if (!compiled && !fault)
        fault = "Invalid expression";
    libxml.xmlXPathFreeCompExpr(compiled);
    NameVec names = expression_names(arena, text);
    for (size_t i = 0; !fault && i < names.count; i++) {
        const char *name = names.items[i].text;
        if (names.items[i].kind == NAME_FUNCTION &&
            !text_lists_word("comment node processing-instruction text", name) &&
            !libxml.xmlXPathFunctionLookup(context, BAD_CAST name))
            fault = arena_format(arena, "XPath 1.0 has no function '%s'", name);
    }
    VEC_FREE(names);
    return fault;
}

void xpath_lint(const Reader *reader, const Value *path) {
    Expression expression = {0};
    Fault fault = {0};
    if (!expression_read(reader->arena, path, NULL, &expression, &fault)) {
        READER_WARNING(reader, path, "%s", fault.message);
    } else if (!libxml_load()) {
        xmlXPathContext *context = libxml.xmlXPathNewContext(NULL);
        const char *problem = context ? find_fault(reader->arena, context, expression.text) : NULL;
        if (problem)
            READER_WARNING(reader, path, "the XPath cannot be evaluated: %s", problem);
        libxml.xmlXPathFreeContext(context);
    }
    VEC_FREE(expression.variables);
}
