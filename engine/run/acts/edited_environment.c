#include "run/acts/edited_environment.h"

#include "scenario/keys/env_edits.h"

#include <string.h>

typedef struct Editor {
    Action *action;
    const char *const *entries;
    size_t count;
    const Scope *edited;
} Editor;

static const Value *unedited(const Editor *editor, const Value *name) {
    for (size_t i = 0; i < editor->count; i++) {
        const char *entry = editor->entries[i];
        if (text_starts_with(entry, name->text) && entry[name->length] == '=')
            return value_text(&editor->action->arena, entry + name->length + 1);
    }
    return value_null();
}

static const Value *result_of(const Editor *editor, const EnvOperation *operation,
                              const Value *name, const Value *text) {
    if (!text)
        return operation->kind == EDIT_RESET ? unedited(editor, name) : value_null();
    const Value *old = scope_get(editor->edited, name->text);
    old = old ? old : unedited(editor, name);
    if (operation->kind == EDIT_SET || old->kind == VALUE_NULL || !old->length)
        return text;
    Arena *arena = &editor->action->arena;
    bool appends = operation->kind == EDIT_APPEND;
    return value_text(arena, arena_format(arena, "%s%s%s", (appends ? old : text)->text,
                                          operation->separator, (appends ? text : old)->text));
}

/* `written` is NULL for an operation that takes no value. */
static bool edit_variable(Editor *editor, const EnvOperation *operation, const Value *key,
                          const Value *written) {
    Action *action = editor->action;
    const Value *name = template_expand_text(&action->arena, key, action->scope, &action->fault);
    const Value *text = NULL;
    if (!name || (written && !(text = template_expand_text(&action->arena, written, action->scope,
                                                           &action->fault))))
        return false;
    if (!name->length || strcspn(name->text, "=") != name->length)
        return fault_set(&action->fault, &action->arena, key, "'%s' cannot name a variable",
                         name->text);
    if (text && strlen(text->text) != text->length)
        return fault_set(&action->fault, &action->arena, written,
                         "the environment cannot hold a NUL byte");
    editor->edited = scope_set(&action->arena, editor->edited, name->text,
                               result_of(editor, operation, name, text));
    return true;
}

static bool apply(Editor *editor, const EnvOperation *operation, const Value *operand) {
    if (!env_operation_takes_values(operation))
        return edit_variable(editor, operation, operand, NULL);
    for (size_t i = 0; operand->kind == VALUE_MAP && i < operand->length; i++)
        if (!edit_variable(editor, operation, value_key_at(operand, i), value_at(operand, i)))
            return false;
    return true;
}

bool environment_edit(Action *action, const char *const *entries, size_t count,
                      const Scope **edited) {
    Editor editor = {action, entries, count, NULL};
    const Value *edits = value_get_option(action->step->definition, "env_edits");
    for (size_t i = 0; edits && edits->kind == VALUE_LIST && i < edits->length; i++) {
        const Value *edit = edits->items[i];
        for (size_t j = 0; edit->kind == VALUE_MAP && j < edit->length; j++) {
            const EnvOperation *operation = env_operation_find(value_key_at(edit, j)->text);
            if (operation && !apply(&editor, operation, value_at(edit, j)))
                return false;
        }
    }
    *edited = editor.edited;
    return true;
}
