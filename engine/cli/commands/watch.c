/* insdog watch */
#include "base/files.h"
#include "cli/commands/run.h"
#include "cli/storage.h"
#include "cli/watch/authors.h"
#include "cli/watch/controls.h"
#include "cli/watch/round.h"
#include "cli/watch/survey.h"

#include <errno.h>
#include <limits.h>
#include <poll.h>
#include <string.h>
#include <sys/mman.h>
#include <sys/prctl.h>
#include <sys/socket.h>
#include <sys/wait.h>
#include <unistd.h>

static const OptionGroup watching_options = {
    "Watching",
    (const Option[]){
        {"--path", .value = "PATH",
         .help = "a change in this file or folder reruns all; may be repeated"},
        {0},
    },
};

enum {
    QUIET_MS = 20, /* without an event, after which a burst is over */
    LONGEST_BURST_MS = 1000,
    POLL_MS = 500, /* between looks, if some folder cannot be watched */
    MOST_NAMED_GUESSES = 20,
    MOST_FOLLOW_UPS = 5 /* rounds running that changes during a round may start */
};

typedef struct Watcher {
    Invocation *invocation;
    char here[PATH_MAX];
    const char *state_folder;
    Controls controls;
    Notifier notifier;
    Subjects subjects; /* of the command line, of loading and of kept state */
    Subjects used;     /* by steps, when each scenario last ran */
    Map guesses; /* the files taken for the steps' own by a guess, since the last waiting line */
    Arena guess_arena;
    off_t subjects_size; /* of the round's file, when it was last read */
    Snapshot snapshot;
    Authors authors;
    Map known;   /* as Round.known; the keys live in the invocation's arena */
    Wish wish;   /* what has yet to run */
    bool is_due; /* a round is to start */
    bool has_said_limit;
    int follow_ups;
} Watcher;

typedef enum { WHILE_IDLE, WHILE_LOADING, WHILE_RUNNING } Period;

static void say(Watcher *watcher, Style style, const char *format, ...) PRINTF_LIKE(3, 4);
static void say(Watcher *watcher, Style style, const char *format, ...) {
    Buffer text = {0};
    BUFFER_FORMAT_ARGUMENTS(&text, format);
    terminal_announce(&watcher->invocation->err, style, "watch", buffer_text(&text));
    buffer_free(&text);
}

static const char *shown(const Watcher *watcher, const char *path) {
    const char *rest = path_within(watcher->here, path);
    return rest ? rest : path;
}

static void wish_for(Wish *wish, const char *owner) {
    *map_slot(&wish->reached, arena_strdup(&wish->arena, owner)) = wish;
}

static void wish_free(Wish *wish) {
    map_free(&wish->reached);
    arena_free(&wish->arena);
    *wish = (Wish){0};
}

static Author judge(Watcher *watcher, const Change *change, Period period) {
    if (period == WHILE_IDLE)
        return authors_judge_when_idle(&watcher->authors, change);
    /* A file may have joined or left the subjects without changing. */
    if (change->is_new && watched_file_changed_at(change->file) < watcher->snapshot.taken_at)
        return AUTHOR_STEPS;
    if (change->is_gone && access(change->file->path, F_OK) == 0)
        return AUTHOR_STEPS;
    return period == WHILE_LOADING ? authors_judge_when_idle(&watcher->authors, change)
                                   : authors_judge_in_round(&watcher->authors, change);
}

/* Takes a snapshot, and wishes for what a person's changes since the last one reach. */
static void look(Watcher *watcher, Period period) {
    Snapshot now = snapshot_take(&watcher->subjects, &watcher->used, &watcher->snapshot,
                                 &watcher->notifier, watcher->state_folder);
    Changes changes = snapshot_compare(&watcher->snapshot, &now);
    Wish *wish = &watcher->wish;
    for (size_t i = 0; i < changes.count; i++) {
        const WatchedFile *file = changes.items[i].file;
        Author author = judge(watcher, &changes.items[i], period);
        if (author == AUTHOR_STEPS_FROM_NOW)
            say(watcher, STYLE_YELLOW,
                "%s changed in this round too, so it is taken for the steps' own writing",
                shown(watcher, file->path));
        if (author == AUTHOR_LIKELY_STEPS || author == AUTHOR_STEPS_FROM_NOW)
            *map_slot(&watcher->guesses,
                      arena_strdup(&watcher->guess_arena, shown(watcher, file->path))) = watcher;
        if (author != AUTHOR_PERSON)
            continue;
        wish->has_path_change |= file->is_in_path;
        for (const FileOwner *owner = file->owners; owner; owner = owner->next)
            wish_for(wish, owner->key);
        if (!wish->change_count++)
            wish->first_change = arena_strdup(&wish->arena, shown(watcher, file->path));
        watcher->is_due = true;
    }
    VEC_FREE(changes);
    snapshot_free(&watcher->snapshot);
    watcher->snapshot = now;
    if (watcher->notifier.error && !watcher->has_said_limit)
        say(watcher, STYLE_YELLOW,
            "inotify's limit is reached (fs.inotify.max_user_%s), so files are looked at twice a "
            "second",
            watcher->notifier.descriptor < 0 ? "instances" : "watches");
    watcher->has_said_limit |= watcher->notifier.error != 0;
}

/* Adds to the subjects what a round has written to `file`, if there is one, since the last call. */
static void read_subjects(Watcher *watcher, int file, bool replaces) {
    Buffer text = {0};
    if (replaces) {
        subjects_free(&watcher->subjects);
        survey_arguments(&text, watcher->invocation, watcher->here);
    }
    Buffer written = {0};
    if (file >= 0 && lseek(file, watcher->subjects_size, SEEK_SET) >= 0 &&
        file_read_all(file, INT_MAX, &written))
        subjects_read(&watcher->subjects, &written);
    watcher->subjects_size += (off_t)written.length;
    subjects_read(&watcher->subjects, &text);
    buffer_free(&written);
    buffer_free(&text);
}

static void read_uses(Watcher *watcher, int file, int status) {
    Buffer text = {0};
    if (lseek(file, 0, SEEK_SET) == 0 && file_read_all(file, INT_MAX, &text)) {
        Subjects reported = {0};
        subjects_read(&reported, &text);
        snapshot_add_stamped(&watcher->snapshot, &reported);
        subjects_free(&reported);
        subjects_renew(&watcher->used, &text,
                       WIFEXITED(status) && WEXITSTATUS(status) == EXIT_PASSED);
    }
    buffer_free(&text);
}

static void note_scenarios(Watcher *watcher) {
    for (size_t i = 0; i < watcher->subjects.list.count; i++) {
        const Subject *subject = &watcher->subjects.list.items[i];
        if (subject->kind == SUBJECT_SCENARIO && !map_get(&watcher->known, subject->owner))
            *map_slot(&watcher->known, arena_strdup(&watcher->invocation->arena, subject->owner)) =
                watcher;
    }
}

/* Waits for the round's process, and returns its status as waitpid gives it. */
static int follow(Watcher *watcher, pid_t child, int file, int line) {
    struct pollfd sources[] = {{watcher->controls.signals, POLLIN, 0}, {line, POLLIN, 0}};
    int status = 0;
    while (waitpid(child, &status, WNOHANG) == 0) {
        if (poll(sources, COUNT_OF(sources), -1) <= 0)
            continue;
        if (sources[0].revents)
            controls_read_signal(&watcher->controls, child);
        char word = 0;
        if (sources[1].revents && read(line, &word, 1) == 1) {
            read_subjects(watcher, file, word == ROUND_LOADED);
            look(watcher, WHILE_LOADING);
            send(line, &word, 1, MSG_NOSIGNAL);
        }
        if (sources[1].revents)
            sources[1].fd = -1;
    }
    return status;
}

/* In the round's process. Away from a terminal it has a group of its own, so that a signal to the
 * watcher's group does not reach it twice, which would cut its clean-up short. */
static int become_round(Watcher *watcher, const Round *round) {
    prctl(PR_SET_PDEATHSIG, SIGTERM);
    if (!controls_in_foreground())
        setpgid(0, 0);
    controls_close(&watcher->controls);
    buffer_free(&watcher->invocation->err.pending);
    return round_run(watcher->invocation, round);
}

static void announce(Watcher *watcher, const Wish *wish) {
    if (watcher->authors.round++)
        terminal_end_line(&watcher->invocation->err);
    if (wish->change_count == 1)
        say(watcher, STYLE_BOLD, "%s changed", wish->first_change);
    else if (wish->change_count)
        say(watcher, STYLE_BOLD, "%s and %zu more changed", wish->first_change,
            wish->change_count - 1);
    terminal_flush(&watcher->invocation->err);
}

static void settle(Watcher *watcher, const Wish *wish, int status) {
    if (WIFSIGNALED(status) && !watcher->controls.ended_by)
        say(watcher, STYLE_RED, "the round was ended by signal %d", WTERMSIG(status));
    /* What could not run is still owed. */
    bool has_run = WIFEXITED(status) && WEXITSTATUS(status) != EXIT_USAGE;
    for (size_t i = 0; !has_run && i < wish->reached.capacity; i++)
        if (wish->reached.entries[i].key)
            wish_for(&watcher->wish, wish->reached.entries[i].key);
    watcher->wish.has_path_change |= !has_run && wish->has_path_change;
    if (has_run)
        note_scenarios(watcher);
    look(watcher, WHILE_RUNNING);
    watcher->follow_ups = watcher->is_due ? watcher->follow_ups + 1 : 0;
    if (watcher->follow_ups > MOST_FOLLOW_UPS) {
        say(watcher, STYLE_YELLOW,
            "files changed during each of the last %d rounds; %s has not run", watcher->follow_ups,
            watcher->wish.first_change);
        watcher->is_due = false;
        watcher->follow_ups = 0;
    }
}

/* Returns false, with a status, if this process is to end: it was the round's, or none began. */
static bool play_round(Watcher *watcher, int *status) {
    Wish wish = watcher->wish;
    watcher->wish = (Wish){0};
    watcher->is_due = false;
    watcher->subjects_size = 0;
    announce(watcher, &wish);
    int file = memfd_create("subjects", MFD_CLOEXEC);
    int uses = memfd_create("uses", MFD_CLOEXEC);
    int line[2] = {-1, -1};
    bool is_ready =
        file >= 0 && uses >= 0 && socketpair(AF_UNIX, SOCK_STREAM | SOCK_CLOEXEC, 0, line) == 0;
    pid_t child = is_ready ? fork() : -1;
    if (child < 0) {
        command_fail(watcher->invocation, "cannot start a round: %s", strerror(errno));
        *status = EXIT_FAILED;
    } else if (child == 0) {
        close(line[0]);
        *status = become_round(watcher,
                               &(Round){run_workload, &wish, &watcher->known, file, uses, line[1]});
    } else {
        close(line[1]);
        int ended = follow(watcher, child, file, line[0]);
        /* The round may have kept new state. */
        read_subjects(watcher, file, false);
        read_uses(watcher, uses, ended);
        settle(watcher, &wish, ended);
        close(uses);
        close(line[0]);
        close(file);
    }
    wish_free(&wish);
    return child > 0;
}

/* Returns false for the key that ends the watch. */
static bool obey_key(Watcher *watcher, char key) {
    bool is_enter = key == '\n' || key == '\r';
    if (is_enter)
        wish_for(&watcher->wish, EVERY_OWNER);
    watcher->wish.only_failed |= key == 'f';
    watcher->is_due |= is_enter || key == 'f';
    return key != 'q';
}

static void await_quiet(Watcher *watcher) {
    struct pollfd events = {watcher->notifier.descriptor, POLLIN, 0};
    Micros last = clock_monotonic();
    Micros end = last + LONGEST_BURST_MS * MILLISECOND;
    for (Micros now = last; now < end && now < last + QUIET_MS * MILLISECOND;
         now = clock_monotonic())
        if (poll(&events, 1, QUIET_MS) > 0 && notifier_drain(&watcher->notifier))
            last = clock_monotonic();
}

static void say_waiting(Watcher *watcher) {
    Buffer guesses = {0};
    size_t count = 0;
    for (size_t i = 0; i < watcher->guesses.capacity; i++)
        if (watcher->guesses.entries[i].key && count++ < MOST_NAMED_GUESSES)
            buffer_format(&guesses, "%s%s",
                          count > 1 ? ", " : "; taken for the steps' own writing: ",
                          watcher->guesses.entries[i].key);
    if (count > MOST_NAMED_GUESSES)
        buffer_format(&guesses, " and %zu more", count - MOST_NAMED_GUESSES);
    say(watcher, STYLE_DIM, "waiting for changes%s%s", buffer_text(&guesses),
        watcher->controls.has_keys ? "; Enter runs all, f the failures, q quits" : "");
    buffer_free(&guesses);
    map_free(&watcher->guesses);
    arena_free(&watcher->guess_arena);
}

/* Returns whether a round is due, rather than the end. */
static bool await_round(Watcher *watcher) {
    Controls *controls = &watcher->controls;
    if (controls->ended_by || watcher->is_due)
        return !controls->ended_by;
    controls_take_keys(controls);
    say_waiting(watcher);
    bool goes_on = true;
    while (goes_on && !watcher->is_due && !controls->ended_by) {
        terminal_flush(&watcher->invocation->err);
        struct pollfd sources[] = {{controls->signals, POLLIN, 0},
                                   {controls->has_keys ? STDIN_FILENO : -1, POLLIN, 0},
                                   {watcher->notifier.descriptor, POLLIN, 0}};
        int count = poll(sources, COUNT_OF(sources), watcher->notifier.error ? POLL_MS : -1);
        if (sources[0].revents) {
            controls_read_signal(controls, 0);
        } else if (sources[1].revents) {
            goes_on = obey_key(watcher, controls_read_key(controls));
        } else if (count == 0 || notifier_drain(&watcher->notifier)) {
            await_quiet(watcher);
            look(watcher, WHILE_IDLE);
        }
    }
    controls_release_keys(controls);
    return goes_on && !controls->ended_by;
}

/* No change of a file can mend these mistakes, so they end the command. */
static bool check_arguments(Invocation *invocation) {
    TextList paths = command_values(invocation, "--path");
    for (size_t i = 0; i < paths.count; i++)
        if (access(paths.items[i], F_OK) != 0)
            return command_fail(invocation, "--path: cannot watch '%s': %s", paths.items[i],
                                strerror(errno));
    Micros duration = 0;
    int32_t count = 0;
    return command_read_duration(invocation, "--timeout", &duration) &&
           command_read_duration(invocation, "--deadline", &duration) &&
           command_read_count(invocation, "--repeat", &count);
}

/* Each round's process returns from here too, with the status of its run. */
static int watch(Invocation *invocation) {
    if (!check_arguments(invocation))
        return EXIT_USAGE;
    Watcher watcher = {.invocation = invocation};
    if (!realpath(".", watcher.here) || !controls_open(&watcher.controls)) {
        command_fail(invocation, "cannot watch: %s", strerror(errno));
        return EXIT_FAILED;
    }
    Buffer ignored = {0}; /* each round reports it */
    watcher.state_folder =
        store_locate(&invocation->arena, command_value(invocation, "--state-dir"), &ignored);
    buffer_free(&ignored);
    watcher.notifier = notifier_open();
    read_subjects(&watcher, -1, true);
    watcher.snapshot = snapshot_take(&watcher.subjects, &watcher.used, &(Snapshot){0},
                                     &watcher.notifier, watcher.state_folder);
    wish_for(&watcher.wish, EVERY_OWNER);
    int status = EXIT_PASSED;
    while (play_round(&watcher, &status) && await_round(&watcher))
        continue;
    notifier_close(&watcher.notifier);
    subjects_free(&watcher.subjects);
    subjects_free(&watcher.used);
    map_free(&watcher.guesses);
    arena_free(&watcher.guess_arena);
    snapshot_free(&watcher.snapshot);
    authors_free(&watcher.authors);
    map_free(&watcher.known);
    wish_free(&watcher.wish);
    return watcher.controls.ended_by ? EXIT_SIGNAL_BASE + watcher.controls.ended_by : status;
}

const Command watch_command = {
    .name = "watch",
    .operands = "[PATH]...",
    .summary = "Run the tests, and again those that a change reaches",
    .details = PATHS_HELP "\nKeys: Enter runs all tests, f those that failed, q or Ctrl-C ends.\n"
                          "Exit status: 0 after q, 2 bad usage, 128+N stopped by signal N.\n",
    .examples = "  insdog watch\n"
                "  insdog watch orders.yaml --path src\n",
    .groups = (const OptionGroup *const[]){&watching_options, &filter_options, &order_options,
                                           &stage_options, &variable_options, &setting_options,
                                           &shard_options, &running_options, &verbosity_options,
                                           &store_options, &plugin_options, &general_options, NULL},
    .tolerates_lost_output = true,
    .run = watch,
};
