/* A keep-alive server on loopback that does next to nothing, so that timings show the client.
 * It takes one connection at a time, and requests without a body. It prints its port, and then,
 * as each connection ends, how many requests it answered there. */
#include <netinet/in.h>
#include <signal.h>
#include <stdio.h>
#include <sys/prctl.h>
#include <sys/socket.h>
#include <unistd.h>

static const char RESPONSE[] = "HTTP/1.1 200 OK\r\nContent-Length: 3\r\n\r\nok\n";
static const char END_OF_REQUEST[] = "\r\n\r\n";

static long serve(int client) {
    long answered = 0;
    size_t matched = 0;
    char buffer[4096];
    ssize_t size;
    while ((size = read(client, buffer, sizeof buffer)) > 0) {
        for (ssize_t i = 0; i < size; i++) {
            matched = buffer[i] == END_OF_REQUEST[matched] ? matched + 1 : 0;
            if (END_OF_REQUEST[matched] != '\0')
                continue;
            matched = 0;
            if (send(client, RESPONSE, sizeof RESPONSE - 1, MSG_NOSIGNAL) < 0)
                return answered;
            answered++;
        }
    }
    return answered;
}

int main(void) {
    prctl(PR_SET_PDEATHSIG, SIGKILL);
    struct sockaddr_in address = {.sin_family = AF_INET, .sin_addr.s_addr = htonl(INADDR_LOOPBACK)};
    socklen_t size = sizeof address;
    int listener = socket(AF_INET, SOCK_STREAM, 0);
    if (listener < 0 || bind(listener, (struct sockaddr *)&address, size) != 0 ||
        listen(listener, SOMAXCONN) != 0 ||
        getsockname(listener, (struct sockaddr *)&address, &size) != 0) {
        perror("http_server");
        return 1;
    }
    setvbuf(stdout, NULL, _IOLBF, 0);
    printf("%d\n", ntohs(address.sin_port));

    int client;
    while ((client = accept(listener, NULL, NULL)) >= 0) {
        printf("%ld\n", serve(client));
        close(client);
    }
    perror("http_server");
    return 1;
}
