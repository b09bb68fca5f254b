#include "process/port.h"

#include <errno.h>
#include <netinet/in.h>
#include <poll.h>
#include <string.h>
#include <sys/socket.h>
#include <unistd.h>

enum { HANDSHAKE_MS = 10, MOST_TRIES = 1000 };

/* A socket that is given the very port that it dials connects to itself. */
static bool has_other_peer(int descriptor) {
    struct sockaddr_storage self = {0};
    struct sockaddr_storage peer = {0};
    socklen_t self_size = sizeof self;
    socklen_t peer_size = sizeof peer;
    return getpeername(descriptor, (struct sockaddr *)&peer, &peer_size) == 0 &&
           getsockname(descriptor, (struct sockaddr *)&self, &self_size) == 0 &&
           memcmp(&self, &peer, self_size) != 0;
}

static bool connects(const struct sockaddr *address, socklen_t size) {
    int descriptor = socket(address->sa_family, SOCK_STREAM | SOCK_NONBLOCK | SOCK_CLOEXEC, 0);
    if (descriptor < 0)
        return false;
    if (connect(descriptor, address, size) != 0 && errno == EINPROGRESS)
        poll(&(struct pollfd){descriptor, POLLOUT, 0}, 1, HANDSHAKE_MS);
    bool connected = has_other_peer(descriptor);
    close(descriptor);
    return connected;
}

bool port_is_listening(int port) {
    struct sockaddr_in old = {.sin_family = AF_INET,
                              .sin_port = htons((uint16_t)port),
                              .sin_addr.s_addr = htonl(INADDR_LOOPBACK)};
    struct sockaddr_in6 new = {
        .sin6_family = AF_INET6, .sin6_port = old.sin_port, .sin6_addr = IN6ADDR_LOOPBACK_INIT};
    return connects((struct sockaddr *)&old, sizeof old) ||
           connects((struct sockaddr *)&new, sizeof new);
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
int port_find_free(PortSet *given) {
    for (int tries = 0; tries < MOST_TRIES; tries++) {
        int port = ask_for_port();
        if (!port || !given->has[port]) {
            given->has[port] = true;
            return port;
        }
    }
    errno = EADDRINUSE;
    return 0;
}
