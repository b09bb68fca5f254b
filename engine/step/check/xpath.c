#include "step/check/xpath.h"

#include "base/text.h"
#include "step/check/matcher.h"
#include "step/xpath/document.h"
#include "step/xpath/expression.h"
#include "step/xpath/spelling.h"

#include <float.h>
#include <math.h>
#include <string.h>

enum { MOST_OPERATIONS = 50 * 1000 * 1000, MOST_TEXT = 64 * 1024 * 1024 };

static const char *output_field(const Subject *subject) {
    return value_get(subject->fields, "stdout") ? "stdout" : "body";
}

bool xpath_applies(const Value *written, const Subject *subject) {
    return text_starts_with(written->text, "xpath") &&
           strcspn(written->text, ".[") == strlen("xpath") &&
           !value_get(subject->fields, "xpath") &&
           value_get(subject->fields, output_field(subject));
}

static const Value *texts_of(Arena *arena, const xmlNodeSet *nodes) {
    ValueVec texts = {0};
    size_t total = 0;
    for (int i = 0; nodes && i < nodes->nodeNr && total <= MOST_TEXT; i++) {
        xmlXPathObject *text =
            libxml.xmlXPathWrapString(libxml.xmlXPathCastNodeToString(nodes->nodeTab[i]));
        const Value *value =
            text && text->stringval ? value_text(arena, (const char *)text->stringval) : NULL;
        libxml.xmlXPathFreeObject(text);
        total += value ? value->length : MOST_TEXT + 1;
        VEC_PUSH(texts, value);
    }
    const Value *list = value_finish(arena, VALUE_LIST, &texts);
    return total <= MOST_TEXT ? list : NULL;
}

static const Value *value_of(Arena *arena, const xmlXPathObject *result, const char **problem) {
    if (result->type == XPATH_BOOLEAN)
        return value_bool(result->boolval);
    if (result->type == XPATH_STRING)
        return value_text(arena, (const char *)result->stringval);
    if (result->type != XPATH_NUMBER) {
        *problem = "the texts of the nodes are larger than the limit of 64 MiB";
        return texts_of(arena, result->nodesetval);
    }
    *problem = "the result is not a finite number";
    const char *digits = arena_format(arena, "%.*g", DBL_DIG, result->floatval);
    return isfinite(result->floatval) ? value_scalar(arena, VALUE_NUMBER, digits, strlen(digits))
                                      : NULL;
}

static const Value *evaluate(Arena *arena, xmlXPathContext *context, const char *text,
                             const char **problem) {
    context->node = (xmlNode *)context->doc;
    context->opCount = 0;
    xmlXPathObject *result = libxml.xmlXPathEval(BAD_CAST text, context);
    const char *error = libxml_take_error();
    *problem = arena_format(arena, "the XPath cannot be evaluated: %s",
                            error ? error : "it has an unknown function or prefix");
    const Value *value = result && !error ? value_of(arena, result, problem) : NULL;
    libxml.xmlXPathFreeObject(result);
    return value;
}

static bool is_nothing(const Value *value) {
    return !value->length || (value->kind == VALUE_NUMBER && text_equal(value->text, "0")) ||
           (value->kind == VALUE_BOOL && text_equal(value->text, "false"));
}

static bool is_same(const Value *left, const Value *right) {
    if (left->kind != VALUE_LIST)
        return text_equal(left->text, right->text);
    bool same = left->length == right->length;
    for (size_t i = 0; same && i < left->length; i++)
        same = text_equal(left->items[i]->text, right->items[i]->text);
    return same;
}

/* Refuses a result that depends on a name's missing prefix or wrong letter case. */
static const Value *evaluate_as_spelled(Arena *arena, xmlXPathContext *context, const char *text,
                                        const char **problem) {
    const Value *value =
        evaluate(arena, context, spelling_exact(arena, text, context->doc), problem);
    const char *hint = NULL;
    const char *loose_text =
        value ? spelling_loose(arena, text, context->doc, is_nothing(value), &hint) : NULL;
    if (!loose_text)
        return value;
    const Value *loose = evaluate(arena, context, loose_text, problem);
    *problem = arena_format(arena, "the document writes %s; use its prefix and letter case", hint);
    return loose && is_same(value, loose) ? value : NULL;
}

static const Value *query(Arena *arena, xmlDoc *document, const Expression *expression,
                          const char **problem) {
    xmlXPathContext *context = libxml.xmlXPathNewContext(document);
    *problem = "there is no memory for the query";
    if (!context)
        return NULL;
    context->opLimit = MOST_OPERATIONS;
    libxml.xmlXPathOrderDocElems(document);
    for (size_t i = 0; i < expression->variables.count; i++) {
        const Value *value = expression->variables.items[i];
        /* XPath's numbers are doubles, so a long id is compared as text. */
        bool is_number = value->kind == VALUE_NUMBER && value->length <= DBL_DIG;
        libxml.xmlXPathRegisterVariable(context, BAD_CAST arena_format(arena, "v%zu", i),
                                        is_number
                                            ? libxml.xmlXPathNewFloat(strtod(value->text, NULL))
                                            : libxml.xmlXPathNewString(BAD_CAST value->text));
    }
    document_register_prefixes(document, context);
    const Value *value = evaluate_as_spelled(arena, context, expression->text, problem);
    libxml.xmlXPathFreeContext(context);
    return value;
}

static const Value *query_output(Arena *arena, const Subject *subject, const Expression *expression,
                                 const char **problem) {
    const char *field = output_field(subject);
    const char *cause = libxml_load();
    if (cause) {
        *problem = arena_format(arena, "xpath needs libxml2: %s", cause);
        return NULL;
    }
    xmlDoc *document =
        document_parse(arena, template_text_of(arena, value_get(subject->fields, field)),
                       value_get_text(value_get(subject->fields, "headers"), "content-type"),
                       expression->text, &cause);
    if (!document) {
        *problem = arena_format(arena, "%s %s", field, cause);
        return NULL;
    }
    const Value *value = query(arena, document, expression, problem);
    libxml.xmlFreeDoc(document);
    return value;
}

bool xpath_locate(Arena *arena, const Value *written, const Subject *subject, const Scope *scope,
                  Target *target, Fault *fault) {
    for (const char *const *name = subject->cut_fields; name && *name; name++)
        if (text_equal(*name, output_field(subject)))
            return matcher_refuse_cut(arena, written->text, written, fault);
    Expression expression = {0};
    const char *problem = NULL;
    const Value *value = expression_read(arena, written, scope, &expression, fault)
                             ? query_output(arena, subject, &expression, &problem)
                             : NULL;
    VEC_FREE(expression.variables);
    if (!value)
        return problem && fault_set(fault, arena, written, "%s: %s", written->text, problem);
    *target = (Target){.path = written->text,
                       .at = written,
                       .value = value,
                       .is_query = value->kind == VALUE_LIST && !expression.has_index,
                       .missing = arena_format(arena, "%s: no such node", written->text)};
    if (!expression.has_index)
        return true;
    if (value->kind != VALUE_LIST)
        return fault_set(fault, arena, written, "%s: only a node set has items", written->text);
    int64_t index = expression.index < 0 ? expression.index + value->length : expression.index;
    target->value = index >= 0 && index < value->length ? value->items[index] : NULL;
    return true;
}
