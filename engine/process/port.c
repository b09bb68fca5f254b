#include "process/port.h"

#include <errno.h>
#include <netinet/in.h>
#include <poll.h>
#include <string.h>
#include <sys/socket.h>
#include <unistd.h>

enum { HANDSHAKE_MS = 10 };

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
