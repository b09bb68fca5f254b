#include "cli/import/real_ctest.h"

#include "base/files.h"
#include "process/spawn.h"

#include <errno.h>
#include <limits.h>
#include <signal.h>
#include <stdio.h>
#include <string.h>
#include <sys/wait.h>
#include <unistd.h>

#define PROBE_VARIABLE "INSDOG_CTEST_PROBE"

bool ctest_is_probed(void) {
    return getenv(PROBE_VARIABLE) != NULL;
}

/* Only running the program can tell, since a script may lead back to insdog. */
static bool is_real(const char *path) {
    setenv(PROBE_VARIABLE, "1", 1);
    Spawn spawn = {.arguments = (const char *const[]){path, "--version", NULL},
                   .environment = (const char *const *)environ,
                   .input = NO_DESCRIPTOR,
                   .output = NO_DESCRIPTOR,
                   .errors = NO_DESCRIPTOR,
                   .extra = NO_DESCRIPTOR};
    int status = 0;
    bool has_ended = !process_spawn_and_wait(&spawn, &status);
    unsetenv(PROBE_VARIABLE);
    return has_ended && !status;
}

const char *ctest_find_real(Arena *arena) {
    static char found[PATH_MAX];
    const char *entry = getenv("PATH") ? getenv("PATH") : "/usr/local/bin:/usr/bin:/bin";
    while (!*found && entry) {
        size_t length = strcspn(entry, ":");
        char folder[PATH_MAX];
        if (realpath(length ? arena_text(arena, entry, length) : ".", folder)) {
            const char *path = path_join(arena, folder, "ctest");
            if (access(path, X_OK) == 0 && is_real(path))
                snprintf(found, sizeof found, "%s", path);
        }
        entry = entry[length] ? entry + length + 1 : NULL;
    }
    return *found ? found : NULL;
}

int ctest_hand_over(Invocation *invocation, const char *cause) {
    const char *program = ctest_find_real(&invocation->arena);
    if (!program) {
        command_fail(invocation, "the real ctest is needed, and is not in PATH: %s", cause);
        return EXIT_USAGE;
    }
    const char **words = ARENA_ARRAY(&invocation->arena, const char *, invocation->words.count);
    words[0] = program;
    for (size_t i = 2; i < invocation->words.count; i++)
        words[i - 1] = invocation->words.items[i];
    words[invocation->words.count - 1] = NULL;
    command_note(invocation, "handing over to %s: %s", program, cause);
    terminal_close(&invocation->err, false);
    signal(SIGPIPE, SIG_DFL); /* main ignores both, and the tests would inherit that */
    signal(SIGXFSZ, SIG_DFL);
    execv(program, (char *const *)words);
    fprintf(stderr, "error: cannot start '%s': %s\n", program, strerror(errno));
    exit(EXIT_USAGE);
}
