/* sleep and free_port */
#include "acts.h"

#include <errno.h>
#include <time.h>

static void sleep_for(void) {
    int64_t milliseconds = insdog->milliseconds(insdog->option("for"), 0);
    struct timespec left = {milliseconds / 1000, milliseconds % 1000 * 1000000};
    while (insdog->time_left() && nanosleep(&left, &left) != 0 && errno == EINTR) {
    }
}

static void free_port(void) {
    int port = insdog->free_port();
    if (port)
        give("port", insdog->make_integer(port));
}

void declare_machine_acts(void) {
    insdog->add_act("sleep", sleep_for, 0, "Waits");
    insdog->add_option("for", INSDOG_REQUIRED | INSDOG_SHORTHAND | INSDOG_DURATION,
                       "a duration; a bare number is seconds");
    insdog->add_example("sleep: 500ms");

    insdog->add_act("free_port", free_port, 0, "Finds a TCP port that is free on loopback");
    insdog->add_option("as", INSDOG_SHORTHAND | INSDOG_NAME, "the variable to set to it");
    insdog->add_result("port", "its number");
    insdog->add_example("free_port: {as: port}");
}
