#include "scenario/text/mentions.h"

#include "base/text.h"
#include "scenario/text/reference.h"

#include <ctype.h>
#include <string.h>

bool text_next_variable(const char **text, Buffer *name) {
    for (const char *at = *text; (at = strchr(at, '$'));) {
        at += 1 + strspn(at + 1, "{#");
        const char *start = at;
        if (start[-1] == '{' && text_starts_with(start, "env."))
            at += strlen("env.");
        while (isalnum((unsigned char)*at) || *at == '_')
            at++;
        if (at > start) {
            buffer_set_length(name, 0);
            buffer_add(name, start, (size_t)(at - start));
            *text = at;
            return true;
        }
    }
    return false;
}

typedef struct ArgumentVisit {
    Arena arena;
    NameVisitor *visit;
    void *context;
} ArgumentVisit;

static void visit_root(void *context, const char *path) {
    ArgumentVisit *self = context;
    size_t prefix = text_starts_with(path, "env.") ? strlen("env.") : 0;
    self->visit(self->context,
                arena_text(&self->arena, path, prefix + strcspn(path + prefix, ".[")));
}

static void visit_arguments(const Value *text, NameVisitor *visit, void *context) {
    ArgumentVisit self = {.visit = visit, .context = context};
    const char *end = text->text + text->length;
    bool is_escaped = false;
    for (const char *at = text->text; (at = reference_find(at, end, &is_escaped));) {
        at += strlen("${");
        if (!is_escaped)
            term_visit_variables(term_read_call(&self.arena, &at, end), visit_root, &self);
    }
    arena_free(&self.arena);
}

void value_visit_variables(const Value *value, NameVisitor *visit, void *context) {
    if (value_is_scalar(value)) {
        Buffer name = {0};
        for (const char *rest = value->text; text_next_variable(&rest, &name);)
            visit(context, name.data);
        buffer_free(&name);
        visit_arguments(value, visit, context);
        return;
    }
    for (size_t i = 0; i < value_slot_count(value); i++)
        value_visit_variables(value->items[i], visit, context);
}
