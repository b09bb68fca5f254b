#include "run/cleanup/readers.h"

#include "base/text.h"

#include <string.h>

/* Commands that read no variable but those that they are given, and start nothing. */
static bool ignores_environment(const char *word, size_t length) {
    static const char *const names[] = {
        "echo", "printf", "test",  "[",     "true", "false", ":",   "exit",  "cd",  "kill",
        "rm",   "rmdir",  "touch", "mkdir", "mv",   "cp",    "cat", "sleep", "grep"};
    for (size_t i = 0; i < COUNT_OF(names); i++)
        if (strlen(names[i]) == length && strncmp(names[i], word, length) == 0)
            return true;
    return length == 0;
}

/* Quotes are ignored, which can only find more commands than there are. */
static bool starts_other_programs(const Value *command) {
    if (command->kind == VALUE_LIST && command->length)
        return !value_is_scalar(command->items[0]) ||
               !ignores_environment(command->items[0]->text, command->items[0]->length);
    for (const char *at = value_is_scalar(command) ? command->text : ""; *at;) {
        at += strspn(at, ";&|(`\n \t");
        if (!ignores_environment(at, strcspn(at, ";&|()`\n \t")))
            return true;
        at += strcspn(at, ";&|(`\n");
    }
    return false;
}

static bool mentions(const Value *value, const char *name) {
    if (value_is_scalar(value))
        return strchr(value->text, '$') && strstr(value->text, name);
    for (size_t i = 0; i < (size_t)value->length * (value->kind == VALUE_MAP ? 2 : 1); i++)
        if (mentions(value->items[i], name))
            return true;
    return false;
}

bool packed_scene_may_read(const Value *packed, const char *name) {
    const Value *scenes = value_get(packed, "scenes");
    for (size_t scene = 0; scene < scenes->length; scene++) {
        const Value *steps = value_get(scenes->items[scene], "steps");
        for (size_t i = 0; i < steps->length; i++) {
            const Value *definition = value_get(steps->items[i], "definition");
            const Value *command = value_get_option(definition, "run");
            if (!command || value_get_option(definition, "shell") || starts_other_programs(command))
                return true;
        }
    }
    return mentions(packed, name);
}

const char *environment_variable_named(const char *name, const Scope *visible) {
    static const char *const set_by_shell[] = {"PWD", "OLDPWD", "SHLVL", "_"};
    if (text_starts_with(name, "env."))
        name += strlen("env.");
    else if (scope_get(visible, name) || text_starts_with(name, "INSDOG_"))
        return NULL;
    for (size_t i = 0; i < COUNT_OF(set_by_shell); i++)
        if (text_equal(name, set_by_shell[i]))
            return NULL;
    return name;
}
