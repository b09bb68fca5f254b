/* Programs that run what an argument names: interpreters, and wrappers such as `timeout`. */
#pragma once

#include <stdbool.h>

typedef enum {
    OPERAND_IS_DATA,    /* only an option names a script */
    OPERAND_IS_SCRIPT,  /* the first one */
    OPERAND_IS_COMMAND, /* the operands are a command of their own */
} OperandRole;

/* Lists are words with spaces between them, or NULL. */
typedef struct Launcher {
    const char *names;
    OperandRole operand;
    const char *verbs;          /* come before the operand, as in `go run` */
    const char *value_options;  /* are followed by a value */
    const char *script_options; /* are followed by a script's path */
    const char *code_options;   /* are followed by the code itself, so no operand is a script */
    const char *module_options; /* are followed by the name of a Python module */
    const char *folder_options; /* are followed by the folder to work in */
    bool is_shell;              /* `-c` is followed by shell text */
} Launcher;

/* NULL for any other program. A folder before the name, and a version after it, do not matter. */
const Launcher *launcher_find(const char *program);
/* Whether the word is in such a list. */
bool word_list_has(const char *list, const char *word);
