#include "run/fingerprint/launchers.h"

#include "base/files.h"

#include <string.h>

static const Launcher launchers[] = {
    {.names = "sh bash dash zsh ksh ash",
     .operand = OPERAND_IS_SCRIPT,
     .value_options = "-o +o -O -eo -euo -euxo",
     .code_options = "-s",
     .is_shell = true},
    {.names = "python pypy",
     .operand = OPERAND_IS_SCRIPT,
     .value_options = "-W -X",
     .code_options = "-c -",
     .module_options = "-m"},
    {.names = "node nodejs tsx ts-node",
     .operand = OPERAND_IS_SCRIPT,
     .value_options = "--env-file",
     .script_options = "-r --require --import --loader",
     .code_options = "-e -p --eval --print -"},
    {.names = "perl ruby",
     .operand = OPERAND_IS_SCRIPT,
     .value_options = "-I -r",
     .code_options = "-e -E -pe -ne -pie -le -lne -lane -ane -"},
    {.names = "php",
     .operand = OPERAND_IS_SCRIPT,
     .value_options = "-d -c -S -t",
     .script_options = "-f",
     .code_options = "-r"},
    {.names = "lua luajit Rscript julia tclsh expect elixir groovy pwsh",
     .operand = OPERAND_IS_SCRIPT,
     .code_options = "-e -c -Command"},
    {.names = "java", .operand = OPERAND_IS_SCRIPT, .value_options = "-cp -classpath"},
    {.names = "go deno bun dotnet", .operand = OPERAND_IS_SCRIPT, .verbs = "run"},
    {.names = "awk gawk mawk sed psql", .operand = OPERAND_IS_DATA, .script_options = "-f --file"},
    {.names = "cmake", .operand = OPERAND_IS_DATA, .script_options = "-P"},
    {.names = "env",
     .operand = OPERAND_IS_COMMAND,
     .value_options = "-u --unset",
     .folder_options = "-C --chdir"},
    {.names = "exec time nohup setsid valgrind npx xvfb-run busybox",
     .operand = OPERAND_IS_COMMAND,
     .value_options = "-a -o -f"},
    {.names = "command", .operand = OPERAND_IS_COMMAND, .code_options = "-v -V"},
    {.names = "timeout nice ionice stdbuf taskset xargs",
     .operand = OPERAND_IS_COMMAND,
     .value_options = "-s -k -n -I -P -o -e --signal --kill-after"},
    {.names = "sudo doas", .operand = OPERAND_IS_COMMAND, .value_options = "-u -g"},
    {.names = "uv poetry pipenv pdm bundle pnpm",
     .operand = OPERAND_IS_COMMAND,
     .verbs = "run exec",
     .value_options = "--with --python"},
};

static bool list_has(const char *list, const char *word, size_t length) {
    for (const char *at = list; at && *at; at += strspn(at, " ")) {
        size_t known = strcspn(at, " ");
        if (known == length && memcmp(at, word, length) == 0)
            return true;
        at += known;
    }
    return false;
}

bool word_list_has(const char *list, const char *word) {
    return list_has(list, word, strlen(word));
}

const Launcher *launcher_find(const char *program) {
    const char *name = path_name(program);
    size_t length = strlen(name);
    while (length && strchr("0123456789.", name[length - 1]))
        length--;
    for (size_t i = 0; i < COUNT_OF(launchers); i++)
        if (list_has(launchers[i].names, name, length))
            return &launchers[i];
    return NULL;
}
