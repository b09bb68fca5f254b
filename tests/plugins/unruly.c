/* Misbehaves as $IN_INIT says while it is loaded, as $IN_EXIT says while its worker exits, and as
 * `misbehave: HOW` says in a step. It leaves its process id in the file $WORKERS, if that is set.
 */
#include <insdog/plugin.h>

#include <signal.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/mman.h>
#include <sys/resource.h>
#include <unistd.h>

enum { WILD_LINES = 200000, HIGHEST_DESCRIPTOR = 64 };

static void segfault(void) {
    setrlimit(RLIMIT_CORE, &(struct rlimit){0, 0});
    (void)signal(SIGSEGV, SIG_DFL); /* or a sanitizer would report it */
    puts("last words");
    *(volatile char *)mmap(NULL, 1, PROT_NONE, MAP_PRIVATE | MAP_ANONYMOUS, -1, 0) = 1;
}

static void exit_0(void) {
    exit(0);
}

static void exit_7(void) {
    exit(7);
}

static void spin(void) {
    for (volatile int forever = 1; forever;) {
    }
}

static void hang(void) {
    for (;;)
        pause();
}

static void print(void) {
    for (int i = 0; i < WILD_LINES; i++)
        (void)fprintf(i % 100 ? stdout : stderr, "\033[2J\377%cwild %d\n", 0, i);
}

static void print_for_ever(void) {
    for (;;)
        print();
}

static void explain_for_ever(void) {
    for (;;) {
        insdog->explain("%1000s", "explained");
        insdog->log("%1000s", "logged");
    }
}

/* A worker inherits no descriptor but the one to its program. */
static void scribble(void) {
    for (int descriptor = STDERR_FILENO + 1; descriptor < HIGHEST_DESCRIPTOR; descriptor++)
        dprintf(descriptor, "scribble");
}

static void fail(void) {
    insdog->fail("no licence");
}

static void give_a_loop(void) {
    insdog_value *list = insdog->make_list();
    insdog->append(list, list);
    insdog->set_export("loop", list);
}

static void open_undeclared(void) {
    insdog->temp_dir();
}

static void declare_late(void) {
    insdog->add_act("late", fail, 0, NULL);
}

static void note_process(void) {
    FILE *file = getenv("WORKERS") ? fopen(getenv("WORKERS"), "ae") : NULL;
    if (file && fprintf(file, "%d\n", (int)getpid()))
        (void)fclose(file);
}

static void fork_and_hang(void) {
    if (fork() == 0 && (!getenv("OWN_SESSION") || setsid() > 0))
        note_process();
    hang();
}

/* The request to stop is a signal, which ends the pause. */
static void fork_when_stopped(void) {
    pause();
    fork_and_hang();
}

static void misbehave_so(const char *how) {
#define WAY(function)                                                                              \
    { #function, function }
    static const struct {
        const char *name;
        insdog_function *run;
    } ways[] = {WAY(segfault),
                WAY(exit_0),
                WAY(exit_7),
                WAY(spin),
                WAY(hang),
                WAY(fork_and_hang),
                WAY(print),
                WAY(print_for_ever),
                WAY(explain_for_ever),
                WAY(scribble),
                WAY(fail),
                WAY(give_a_loop),
                WAY(declare_late),
                WAY(open_undeclared),
                WAY(fork_when_stopped)};
    for (size_t i = 0; how && i < sizeof ways / sizeof *ways; i++)
        if (strcmp(ways[i].name, how) == 0)
            ways[i].run();
}

static void misbehave(void) {
    note_process();
    misbehave_so(insdog->text(insdog->option("how")));
}

__attribute__((destructor)) static void leave(void) {
    if (getenv("IN_EXIT"))
        note_process();
    misbehave_so(getenv("IN_EXIT"));
}

INSDOG_PLUGIN {
    /* A step can make this file, so that only later workers misbehave. */
    const char *marker = getenv("ONLY_AFTER");
    if (getenv("IN_INIT") && (!marker || access(marker, F_OK) == 0)) {
        note_process();
        misbehave_so(getenv("IN_INIT"));
    }
    insdog->add_act("misbehave", misbehave, 0, "Misbehaves");
    insdog->add_option("how", INSDOG_SHORTHAND, "a way; any other word is none");
}
