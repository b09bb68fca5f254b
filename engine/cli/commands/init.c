/* insdog init */
#include "cli/command.h"

#include "base/files.h"
#include "base/text.h"
#include "scenario/load/load.h"

#include <errno.h>
#include <fcntl.h>
#include <string.h>
#include <unistd.h>

static const char example_name[] = "example.yaml";
static const char example[] =
    "# Each scene says what it needs, and insdog works out the order.\n"
    "description: A first scenario, to change into your own.\n"
    "\n"
    "vars:\n"
    "  visitor: world                # try --var visitor=you\n"
    "\n"
    "scenes:\n"
    "  # Set-up: it runs once, before the tests that depend on it.\n"
    "  workspace:\n"
    "    run: mktemp -d\n"
    "    capture: {folder: stdout}   # a variable for the scenes that follow\n"
    "    closed_by: remove_workspace\n"
    "\n"
    "  # A closer: it runs at the end, even after a failure or Ctrl-C.\n"
    "  remove_workspace:\n"
    "    run: rm -r \"$folder\"\n"
    "\n"
    "  # A test: it passes if the command exits with 0.\n"
    "  write_greeting:\n"
    "    depends_on: workspace\n"
    "    run: printf 'hello, %s\\n' \"$visitor\" > \"$folder/greeting\"\n"
    "\n"
    "  # An assertion: it runs right after its test, and looks at what that left.\n"
    "  greeting_is_stored:\n"
    "    when: write_greeting\n"
    "    run: cat \"$folder/greeting\"\n"
    "    expect: {stdout: \"hello, ${visitor}\"}\n";

/* Whether a bare `insdog run` finds scenario files, sound or not. */
static bool finds_scenarios(void) {
    Suite suite = {0};
    Diagnostics unheard = {0};
    suite_load(&suite, NULL, 0, &(LoadOptions){0}, &unheard);
    bool found = suite.count > 0;
    for (size_t i = 0; i < unheard.list.count; i++)
        found |=
            unheard.list.items[i].severity == SEVERITY_ERROR && unheard.list.items[i].place.source;
    diagnostics_free(&unheard);
    suite_free(&suite);
    return found;
}

static const char *choose_path(Arena *arena, const char *given) {
    /* A new scenarios/ would hide the files in this folder from a bare `insdog run`. */
    if (!given && access("scenarios", F_OK) != 0 && finds_scenarios())
        return example_name;
    if (!given)
        return path_join(arena, "scenarios", example_name);
    if (text_ends_with(given, ".yaml") || text_ends_with(given, ".yml"))
        return given;
    return arena_format(arena, "%s%s%s", given, text_ends_with(given, "/") ? "" : "/",
                        example_name);
}

static bool write_example(Invocation *invocation, const char *path) {
    const char *folder = path_folder(&invocation->arena, path);
    if (!folder_make(folder, 0777))
        return command_fail(invocation, "cannot make the folder '%s': %s", folder, strerror(errno));
    /* O_EXCL refuses a link too, wherever it points. */
    int descriptor = open(path, O_WRONLY | O_CREAT | O_EXCL | O_CLOEXEC, 0666);
    if (descriptor < 0 && errno == EEXIST)
        return command_fail(invocation, "'%s' already exists; name another file: insdog init PATH",
                            path);
    if (descriptor < 0)
        return command_fail(invocation, "cannot create '%s': %s", path, strerror(errno));
    int error = file_write_all(descriptor, example, strlen(example)) ? 0 : errno;
    if (close(descriptor) != 0 && !error)
        error = errno;
    if (!error)
        return true;
    unlink(path);
    return command_fail(invocation, "cannot write '%s': %s", path, strerror(error));
}

/* `path` is NULL if the command finds the file by itself. */
static void suggest(Terminal *out, const char *command, const char *path, const char *effect) {
    Buffer operand = {0};
    if (path) {
        buffer_add_text(&operand, path[0] == '-' ? " ./" : " ");
        text_write_shell_word(&operand, path);
    }
    terminal_print(out, STYLE_BOLD, "  insdog %-4s%s", command, buffer_text(&operand));
    terminal_print(out, STYLE_DIM, "    # %s", effect);
    terminal_end_line(out);
    buffer_free(&operand);
}

static int init(Invocation *invocation) {
    const char *given =
        invocation->arguments.paths.count ? invocation->arguments.paths.items[0] : NULL;
    if (invocation->arguments.paths.count > 1 || (given && !*given)) {
        command_fail(invocation,
                     "init takes one path, of a file or a folder (see 'insdog help init')");
        return EXIT_USAGE;
    }
    const char *path = choose_path(&invocation->arena, given);
    if (!write_example(invocation, path))
        return EXIT_USAGE;
    terminal_print(&invocation->out, STYLE_PLAIN, "Wrote %s. Next:", path);
    terminal_end_line(&invocation->out);
    suggest(&invocation->out, "run", given ? path : NULL, "runs it");
    suggest(&invocation->out, "plan", given ? path : NULL, "shows what runs when, and why");
    return EXIT_PASSED;
}

const Command init_command = {
    .name = "init",
    .operands = "[PATH]",
    .summary = "Write a small scenario to start from",
    .details = "PATH is a .yaml or .yml file, or else a folder for example.yaml. The default is\n"
               "scenarios/, or the current folder if your scenario files lie there.\n"
               "Nothing is ever overwritten.\n",
    .examples = "  insdog init\n"
                "  insdog init tests/smoke.yaml\n",
    .groups = (const OptionGroup *const[]){&general_options, NULL},
    .run = init,
};
