#include "scenario/keys/env_edits.h"

#include "scenario/keys/keys.h"
#include "scenario/keys/shapes.h"

#include <string.h>

/* A row has the name, kind and separator of an EnvOperation, then the shape and help of a Key. */
#define OPERATIONS(OPERATION)                                                                      \
    OPERATION("set", EDIT_SET, "", "variables", "Sets variables")                                  \
    OPERATION("unset", EDIT_UNSET, "", "variable_name", "Removes this variable")                   \
    OPERATION("reset", EDIT_RESET, "", "variable_name",                                            \
              "Undoes the earlier edits of this variable")                                         \
    OPERATION("append", EDIT_APPEND, "", "variables", "Adds text at the end of variables")         \
    OPERATION("prepend", EDIT_PREPEND, "", "variables", "Adds text at the start of variables")     \
    OPERATION("path_append", EDIT_APPEND, ":", "variables",                                        \
              "Adds text at the end of variables, with : between")                                 \
    OPERATION("path_prepend", EDIT_PREPEND, ":", "variables",                                      \
              "Adds text at the start of variables, with : between")                               \
    OPERATION("list_append", EDIT_APPEND, ";", "variables",                                        \
              "Adds text at the end of variables, with ; between")                                 \
    OPERATION("list_prepend", EDIT_PREPEND, ";", "variables",                                      \
              "Adds text at the start of variables, with ; between")
#define AS_OPERATION(name, kind, separator, ...) {name, kind, separator},
#define AS_KEY(name, kind, separator, ...) KEY_AS_ROW(kind, name, __VA_ARGS__)

static const EnvOperation operations[] = {OPERATIONS(AS_OPERATION)};
enum { OPERATION_COUNT = COUNT_OF(operations) };
const KeyTable env_edit_keys = {"an edit", (const Key[]){OPERATIONS(AS_KEY)}, OPERATION_COUNT,
                                false};

const EnvOperation *env_operation_find(const char *name) {
    for (size_t i = 0; i < OPERATION_COUNT; i++)
        if (text_same_key(operations[i].name, name))
            return &operations[i];
    return NULL;
}

static void check_edit(const Reader *reader, const Value *edit) {
    Entry entries[OPERATION_COUNT];
    keys_match(reader, &env_edit_keys, edit, entries);
    for (size_t i = 0; i < OPERATION_COUNT; i++) {
        const Value *operand = entries[i].value;
        if (env_operation_takes_values(&operations[i]))
            read_variables(reader, entries[i]);
        else if (operand &&
                 (!value_is_scalar(operand) || !operand->length || strchr(operand->text, '=')))
            report_wrong_type(reader, entries[i], "a variable's name");
    }
}

void env_edits_check(const Reader *reader, Entry entry) {
    if (value_is_blank(entry.value))
        return;
    if (entry.value->kind != VALUE_LIST) {
        report_wrong_type(reader, entry,
                          "a list of edits such as {path_prepend: {PATH: /opt/bin}}");
        return;
    }
    for (size_t i = 0; i < entry.value->length; i++)
        check_edit(reader, entry.value->items[i]);
}
