#include "scenario/keys/env_edits.h"

#include "scenario/keys/keys.h"
#include "scenario/keys/shapes.h"

#include <string.h>

static const EnvOperation operations[] = {
    {"set", EDIT_SET, ""},
    {"unset", EDIT_UNSET, ""},
    {"reset", EDIT_RESET, ""},
    {"append", EDIT_APPEND, ""},
    {"prepend", EDIT_PREPEND, ""},
    {"path_append", EDIT_APPEND, ":"},
    {"path_prepend", EDIT_PREPEND, ":"},
    {"list_append", EDIT_APPEND, ";"},
    {"list_prepend", EDIT_PREPEND, ";"},
};
enum { OPERATION_COUNT = COUNT_OF(operations) };

const EnvOperation *env_operation_find(const char *name) {
    for (size_t i = 0; i < OPERATION_COUNT; i++)
        if (text_same_key(operations[i].name, name))
            return &operations[i];
    return NULL;
}

static void check_edit(const Reader *reader, const Value *edit) {
    const char *names[OPERATION_COUNT];
    Entry entries[OPERATION_COUNT];
    for (size_t i = 0; i < OPERATION_COUNT; i++)
        names[i] = operations[i].name;
    keys_match(reader, &(KeyTable){"an edit", names, OPERATION_COUNT, false}, edit, entries);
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
