/* Picks the command and runs it. */
#include "base/files.h"
#include "base/text.h"
#include "cli/ctest/options.h"
#include "cli/help/complete.h"
#include "cli/help/help.h"
#include "cli/import/real_ctest.h"
#include "plugin/worker.h"
#include "run/acts/service_log.h"
#include "usage/observer/keeper.h"

#include <errno.h>
#include <fcntl.h>
#include <signal.h>
#include <string.h>
#include <unistd.h>

static const Command *const commands[] = {&run_command,     &watch_command,  &plan_command,
                                          &shell_command,   &bisect_command, &list_command,
                                          &check_command,   &state_command,  &cleanup_command,
                                          &history_command, &report_command, &merge_command,
                                          &ctest_command,   &import_command, &plugins_command,
                                          &schema_command,  &init_command,   NULL};

/* Otherwise the next file opened, the database perhaps, would receive the console's text. */
static bool open_standard_streams(void) {
    for (int descriptor = STDIN_FILENO; descriptor <= STDERR_FILENO; descriptor++)
        if (fcntl(descriptor, F_GETFD) < 0 && open("/dev/null", O_RDWR) != descriptor)
            return false;
    return true;
}

static void open_terminals(Invocation *invocation) {
    const char *word = command_value(invocation, "--color");
    ColorChoice choice = text_equal(word, "always") ? COLOR_ALWAYS : COLOR_AUTO;
    if (text_equal(word, "never"))
        choice = COLOR_NEVER;
    invocation->out = terminal_open(STDOUT_FILENO, choice);
    invocation->err = terminal_open(STDERR_FILENO, choice);
}

/* NULL after reporting an unknown name. */
static const Command *find_command(Invocation *invocation, const char *name) {
    Suggestion suggestion = {.wanted = name};
    for (const Command *const *command = commands; *command; command++) {
        if (text_equal((*command)->name, name))
            return *command;
        suggestion_consider(&suggestion, (*command)->name);
    }
    suggestion_consider(&suggestion, name[0] == '-' ? "--help" : "help");
    suggestion_consider(&suggestion, "--version");
    if (suggestion.best)
        command_fail(invocation, "unknown command '%s'; did you mean '%s'?", name, suggestion.best);
    else if (access(name, F_OK) == 0)
        command_fail(invocation, "unknown command '%s'; did you mean 'insdog run %s'?", name, name);
    else
        command_fail(invocation, "unknown command '%s'; 'insdog --help' lists them", name);
    return NULL;
}

/* A reader that has seen enough (`| head`) is no failure, but a full disk is. */
static int check_output(Invocation *invocation, int status) {
    terminal_flush(&invocation->out);
    if (!invocation->out.error || invocation->out.error == EPIPE)
        return status;
    command_fail(invocation, "cannot write to stdout: %s", strerror(invocation->out.error));
    return status == EXIT_PASSED ? EXIT_FAILED : status;
}

static int invoke(Invocation *invocation, const Command *command) {
    Buffer error = {0};
    TextList words = {invocation->words.items + 2, invocation->words.count - 2};
    bool is_parsed = arguments_parse(&invocation->arguments, command->groups, words, &error);
    if (command == &ctest_command && !is_parsed)
        return ctest_hand_over(invocation, buffer_finish(&error, &invocation->arena));
    if ((command == &run_command && ctest_advise(&invocation->arguments, &error)) || !is_parsed) {
        command_fail(invocation, "%s (see 'insdog help %s')",
                     buffer_finish(&error, &invocation->arena), command->name);
        return EXIT_USAGE;
    }
    open_terminals(invocation);
    if (command_has(invocation, "--help")) {
        help_write_command(&invocation->out.pending, command);
        return EXIT_PASSED;
    }
    if (command->tolerates_lost_output) {
        terminal_keep_backlog(&invocation->out);
        terminal_keep_backlog(&invocation->err);
    }
    int status = command->run(invocation);
    return command->tolerates_lost_output ? status : check_output(invocation, status);
}

static bool asks_for_help(const char *word) {
    return text_equal(word, "help") || text_equal(word, "--help") || text_equal(word, "-h");
}

static int show_help(Invocation *invocation, const char *topic) {
    if (!topic || asks_for_help(topic)) {
        help_write_overview(&invocation->out.pending, commands);
        return EXIT_PASSED;
    }
    const Command *command = find_command(invocation, topic);
    if (command)
        help_write_command(&invocation->out.pending, command);
    return command ? EXIT_PASSED : EXIT_USAGE;
}

/* Under the name `ctest`, the program is `insdog ctest`. */
static int stand_in_for_ctest(Invocation *invocation) {
    TextList typed = invocation->words;
    const char **words = ARENA_ARRAY(&invocation->arena, const char *, typed.count + 1);
    words[0] = "insdog";
    words[1] = ctest_command.name;
    memcpy(words + 2, typed.items + 1, (typed.count - 1) * sizeof *words);
    invocation->words = (TextList){words, typed.count + 1};
    return invoke(invocation, &ctest_command);
}

static int dispatch(Invocation *invocation) {
    if (ctest_is_probed())
        return EXIT_FAILED;
    const char *name = invocation->words.count > 1 ? invocation->words.items[1] : NULL;
    if (text_equal(name, LOG_MASKER_COMMAND))
        return log_masker_main();
    if (text_equal(name, KEEPER_COMMAND))
        return keeper_main();
    if (text_equal(name, WORKER_COMMAND) && invocation->words.count == 4)
        return worker_main(invocation->words.items[2], invocation->words.items[3]);
    if (invocation->words.count && text_equal(path_name(invocation->words.items[0]), "ctest"))
        return stand_in_for_ctest(invocation);
    if (!name) {
        help_write_overview(&invocation->err.pending, commands);
        return EXIT_USAGE;
    }
    if (text_equal(name, COMPLETE_COMMAND))
        return complete_main(invocation, commands);
    if (text_equal(name, MANUAL_COMMAND)) {
        manual_write(&invocation->out.pending, commands);
        return check_output(invocation, EXIT_PASSED);
    }
    if (asks_for_help(name))
        return show_help(invocation,
                         invocation->words.count > 2 ? invocation->words.items[2] : NULL);
    if (text_equal(name, "--version")) {
        buffer_add_text(&invocation->out.pending, "insdog " INSDOG_VERSION "\n");
        return EXIT_PASSED;
    }
    const Command *command = find_command(invocation, name);
    return command ? invoke(invocation, command) : EXIT_USAGE;
}

int main(int count, char **words) {
    /* A closed pipe or a file size limit must fail one write, not end the run before clean-up. */
    if (!open_standard_streams() || signal(SIGPIPE, SIG_IGN) == SIG_ERR ||
        signal(SIGXFSZ, SIG_IGN) == SIG_ERR)
        return EXIT_FAILED;
    Invocation invocation = {.words = {(const char *const *)words, (size_t)count}};
    open_terminals(&invocation);
    int status = dispatch(&invocation);
    terminal_close(&invocation.out, status > EXIT_SIGNAL_BASE);
    terminal_close(&invocation.err, status > EXIT_SIGNAL_BASE);
    arguments_free(&invocation.arguments);
    arena_free(&invocation.arena);
    return status;
}
