#include "process/plain_command.h"
#include "process/status.h"

#include <signal.h>
#include <stdbool.h>
#include <string.h>
#include <sys/wait.h>

#define BLANKS " \t"

enum { SIGNAL_BASE = 128 };

/* The reserved words and built-in commands of dash, bash and BusyBox's ash, between spaces. */
static const char shell_words[] =
    " . : alias bg bind break builtin caller case cd chdir command compgen complete compopt "
    "continue"
    " coproc declare dirs disown do done echo elif else enable esac eval exec exit export false fc "
    "fg"
    " fi for function getopts hash help history if in jobs kill let local logout mapfile popd "
    "printf"
    " pushd pwd read readarray readonly return select set shift shopt source suspend test then time"
    " times trap true type typeset ulimit umask unalias unset until wait while ";

static bool is_plain(char character) {
    return (character >= 'a' && character <= 'z') || (character >= 'A' && character <= 'Z') ||
           (character >= '0' && character <= '9') || (character && strchr("/._-+,:=@%", character));
}

static bool names_a_program(const char *word, size_t length) {
    if (!length || memchr(word, '=', length) || strchr("-+%", *word))
        return false;
    const char *end = shell_words + sizeof shell_words;
    for (const char *at = shell_words; (at = memmem(at, (size_t)(end - at), word, length)); at++)
        if (at[-1] == ' ' && at[length] == ' ')
            return false;
    return true;
}

const char *const *plain_command_words(Arena *arena, const char *script) {
    script += strspn(script, BLANKS);
    size_t length = 0;
    size_t most_words = 1;
    for (; is_plain(script[length]) || script[length] == ' ' || script[length] == '\t'; length++)
        most_words += !is_plain(script[length]);
    if (script[length + strspn(script + length, "\n")] ||
        !names_a_program(script, strcspn(script, BLANKS "\n")))
        return NULL;
    const char **words = ARENA_ARRAY(arena, const char *, most_words + 1);
    char *rest = arena_text(arena, script, length);
    for (const char **word = words; (*word = strtok_r(rest, BLANKS, &rest));)
        word++;
    return words;
}

int plain_command_status(int status, const char **remark) {
    *remark = NULL;
    if (!WIFSIGNALED(status))
        return status;
    if (WTERMSIG(status) != SIGINT && WTERMSIG(status) != SIGPIPE)
        *remark = strsignal(WTERMSIG(status));
    return status_of_exit(SIGNAL_BASE + WTERMSIG(status));
}
