/* Calls every function that version 2 added to the table, through the version 2 header. Neither
 * file may ever change: they stand for the plugins that people have already built. */
#include "plugin.h"

#include <limits.h>
#include <stdlib.h>
#include <sys/stat.h>
#include <unistd.h>

static void warn(void) {
    insdog->warn("warned %d", 2);
}

static void error(void) {
    insdog->error("could not work %d", 2);
}

static void measure(void) {
    insdog->set_result("wanted", insdog->make_integer(insdog->reads_result("costly") != 0));
    insdog->set_result("costly", insdog->make_integer(1));
    insdog->set_result("doubtful", insdog->make_integer(1));
    insdog->error_if_read("doubtful", "it is only a guess");
}

/* The folder `held` stands for a connection, so that commands and other workers can see it. */
static char held[PATH_MAX];

static void release(void) {
    rmdir(held);
}

static void hold(void) {
    if (mkdir("held", 0700) != 0 || !realpath("held", held))
        insdog->error("cannot make the folder");
    insdog->hold(release);
}

/* The host may release by itself at any time, so only the folder's absence can be required. */
static void alone(void) {
    insdog->release_others();
    while (access("held", F_OK) == 0 && insdog->time_left() > 0)
        usleep(1000);
}

INSDOG_PLUGIN {
    if (insdog->size < sizeof(insdog_host))
        insdog->fail("the table has shrunk");
    insdog->add_act("warn", warn, 0, "Warns");
    insdog->add_act("error", error, 0, "Cannot do its work");
    insdog->add_act("measure", measure, 0, "Gives results that depend on what is read");
    insdog->add_result("wanted", "1 if the step may read `costly`");
    insdog->add_result("costly", "always 1");
    insdog->add_result("doubtful", "not to be read");
    insdog->add_act("hold", hold, 0, "Leaves a folder for the next step");
    insdog->add_act("alone", alone, 0, "Waits until no other worker holds the folder");
}
