/* The server of `mailbox`. Each client has a thread. */
#include "../../sources/server.h"
#include "decode.h"

#include <errno.h>
#include <gmime/gmime.h>
#include <netinet/in.h>
#include <netinet/tcp.h>
#include <stdatomic.h>
#include <sys/socket.h>
#include <unistd.h>

enum { MOST_CLIENTS = 64, IDLE_SECONDS = 300 };

static atomic_int clients;

static void *serve_client(void *in) {
    int client = fileno(in);
    const struct timeval patience = {.tv_sec = IDLE_SECONDS};
    setsockopt(client, SOL_SOCKET, SO_RCVTIMEO, &patience, sizeof patience);
    setsockopt(client, SOL_SOCKET, SO_SNDTIMEO, &patience, sizeof patience);
    setsockopt(client, IPPROTO_TCP, TCP_NODELAY, &(int){1}, sizeof(int));
    FILE *out = fdopen(dup(client), "w");
    if (out) {
        smtp_serve(
            &(SmtpSession){in, out, stdout, MESSAGE_LIMIT, decode_and_record, record_refusal});
        (void)fclose(out);
    }
    clients--;
    (void)fclose(in);
    return NULL;
}

static void admit(int client) {
    FILE *in = clients < MOST_CLIENTS ? fdopen(client, "r") : NULL;
    if (in) {
        clients++;
        g_thread_unref(g_thread_new("client", serve_client, in));
        return;
    }
    printf("refused: more than %d clients at once\n", MOST_CLIENTS);
    dprintf(client, "421 This mailbox serves at most %d clients at once\r\n", MOST_CLIENTS);
    close(client);
}

int main(int count, char **words) {
    json_t *settings = server_begin(count, words);
    int port = (int)json_integer_value(json_object_get(settings, "port"));
    json_decref(settings);
    int listener = server_listen(&port);
    server_ready(json_pack("{si}", "port", port));
    g_mime_init();
    for (;;) {
        int client = accept4(listener, NULL, NULL, SOCK_CLOEXEC);
        if (client >= 0) {
            admit(client);
        } else if (errno != EINTR && errno != ECONNABORTED) {
            perror("cannot accept a client");
            return EXIT_FAILURE;
        }
    }
}
