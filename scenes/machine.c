/* sleep and free_port */
#include "acts.h"

#include <errno.h>
#include <netinet/in.h>
#include <stdbool.h>
#include <string.h>
#include <sys/socket.h>
#include <time.h>
#include <unistd.h>

enum { MOST_TRIES = 100 };

static void sleep_for(void) {
    int64_t milliseconds = insdog->milliseconds(insdog->option("for"), 0);
    struct timespec left = {milliseconds / 1000, milliseconds % 1000 * 1000000};
    while (insdog->time_left() && nanosleep(&left, &left) != 0 && errno == EINTR) {
    }
}

/* A port that the kernel finds free right now, or 0 with errno. */
static int ask_for_port(void) {
    struct sockaddr_in address = {.sin_family = AF_INET, .sin_addr.s_addr = htonl(INADDR_LOOPBACK)};
    socklen_t size = sizeof address;
    int probe = socket(AF_INET, SOCK_STREAM | SOCK_CLOEXEC, 0);
    if (probe < 0)
        return 0;
    bool is_found = bind(probe, (struct sockaddr *)&address, size) == 0 &&
                    getsockname(probe, (struct sockaddr *)&address, &size) == 0;
    close(probe);
    return is_found ? ntohs(address.sin_port) : 0;
}

/* A port stays free until somebody listens on it, so the kernel may offer it again. */
static void free_port(void) {
    static bool was_given[UINT16_MAX + 1];
    int port = ask_for_port();
    for (int tries = 0; port && was_given[port] && tries < MOST_TRIES; tries++)
        port = ask_for_port();
    if (!port) {
        insdog->fail("there is no free port: %s", strerror(errno));
        return;
    }
    was_given[port] = true;
    give("port", insdog->make_integer(port));
}

void declare_machine_acts(void) {
    insdog->add_act("sleep", sleep_for, 0, "Waits");
    insdog->add_option("for", INSDOG_REQUIRED | INSDOG_SHORTHAND, "a duration such as 500ms");

    insdog->add_act("free_port", free_port, 0, "Finds a TCP port that is free on loopback");
    insdog->add_option("as", INSDOG_SHORTHAND, "the variable to set to it");
    insdog->add_result("port", "its number");
}
