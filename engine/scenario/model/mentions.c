#include "scenario/model/mentions.h"

#include "base/text.h"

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

void value_visit_variables(const Value *value, NameVisitor *visit, void *context) {
    if (value_is_scalar(value)) {
        Buffer name = {0};
        for (const char *rest = value->text; text_next_variable(&rest, &name);)
            visit(context, name.data);
        buffer_free(&name);
        return;
    }
    for (size_t i = 0; i < (size_t)value->length * (value->kind == VALUE_MAP ? 2 : 1); i++)
        value_visit_variables(value->items[i], visit, context);
}
