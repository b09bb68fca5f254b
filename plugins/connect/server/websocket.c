/* A WebSocket. wslay joins fragments, answers pings and checks the frames. */
#include "../../shared/base64.h"
#include "connection.h"

#include <poll.h>
#include <signal.h>
#include <string.h>
#include <sys/random.h>
#include <sys/signalfd.h>
#include <unistd.h>
#include <wslay/wslay.h>

/* A turn reads only so often, so that a flood holds up neither `send` nor SIGTERM. */
enum { READS_A_TURN = 64, MOST_UNSENT = 100000, CLOSING_SECONDS = 1, WRITE_BYTES = 4096 };

static struct {
    CURL *curl;
    wslay_event_context_ptr frames;
    int socket; /* -1 once the connection has closed */
    int signals;
    int reads_left;
    bool is_stopping, is_write_broken;
} self;

static ssize_t read_bytes(wslay_event_context_ptr frames, uint8_t *bytes, size_t length, int flags,
                          void *unused) {
    (void)flags, (void)unused;
    size_t got = 0;
    CURLcode code =
        --self.reads_left > 0 ? curl_easy_recv(self.curl, bytes, length, &got) : CURLE_AGAIN;
    if (got)
        return (ssize_t)got;
    wslay_event_set_error(frames,
                          code == CURLE_AGAIN ? WSLAY_ERR_WOULDBLOCK : WSLAY_ERR_CALLBACK_FAILURE);
    return -1;
}

/* OpenSSL wants a write to be tried again from the same address, hence the copy. */
static ssize_t write_bytes(wslay_event_context_ptr frames, const uint8_t *bytes, size_t length,
                           int flags, void *unused) {
    (void)flags, (void)unused;
    static uint8_t copy[WRITE_BYTES];
    size_t sent = 0;
    length = length < sizeof copy ? length : sizeof copy;
    CURLcode code = curl_easy_send(self.curl, memcpy(copy, bytes, length), length, &sent);
    if (code == CURLE_OK)
        return (ssize_t)sent;
    wslay_event_set_error(frames,
                          code == CURLE_AGAIN ? WSLAY_ERR_WOULDBLOCK : WSLAY_ERR_CALLBACK_FAILURE);
    return -1;
}

static int make_mask(wslay_event_context_ptr frames, uint8_t *mask, size_t length, void *unused) {
    (void)frames, (void)unused;
    return getrandom(mask, length, 0) == (ssize_t)length ? 0 : -1;
}

/* The text of a close frame is its reason, which follows the code. */
static void take_message(wslay_event_context_ptr frames,
                         const struct wslay_event_on_msg_recv_arg *message, void *unused) {
    (void)unused;
    if (message->opcode == WSLAY_CONNECTION_CLOSE) {
        bool has_code = message->msg_length >= 2;
        server_record(json_pack("{si}", "closed", wslay_event_get_status_code_received(frames)),
                      has_code ? message->msg + 2 : NULL, has_code ? message->msg_length - 2 : 0);
    } else if (!wslay_is_ctrl_frame(message->opcode)) {
        server_record(json_object(), message->msg, message->msg_length);
    }
}

/* Does what needs no waiting. After a failed write it reads on, for messages may have come. */
static void exchange(void) {
    self.reads_left = READS_A_TURN;
    bool is_cut = wslay_event_recv(self.frames) != 0;
    self.is_write_broken |= wslay_event_send(self.frames) != 0;
    bool is_closed = wslay_event_get_close_received(self.frames);
    int complaint = wslay_event_get_status_code_sent(self.frames);
    /* wslay stops reading at a frame that it refuses. */
    if (!is_cut && !is_closed && !wslay_event_want_read(self.frames)) {
        if (complaint == WSLAY_CODE_MESSAGE_TOO_BIG)
            connection_abandon_for_size();
        connection_abandon(complaint == WSLAY_CODE_INVALID_FRAME_PAYLOAD_DATA
                               ? "a text message is not UTF-8"
                               : "a frame breaks the WebSocket protocol");
    }
    if (wslay_event_get_queued_msg_count(self.frames) > MOST_UNSENT)
        connection_abandon("the server sends pings, but does not read the answers");
    if (is_cut && !is_closed)
        server_record(json_pack("{si}", "closed", WSLAY_CODE_ABNORMAL_CLOSURE), NULL, 0);
    if (is_cut || is_closed) {
        curl_easy_cleanup(self.curl);
        self.socket = -1;
    }
}

static void leave(int signal) {
    (void)signal;
    _exit(EXIT_SUCCESS);
}

/* The server gets a moment to answer the close frame. */
static void begin_to_stop(void) {
    self.is_stopping = true;
    wslay_event_queue_close(self.frames, WSLAY_CODE_NORMAL_CLOSURE, NULL, 0);
    (void)signal(SIGALRM, leave);
    alarm(CLOSING_SECONDS);
}

/* Waits until there is work, and does it. True if a request waits at `control`, which may be -1. */
static bool take_turn(int control) {
    struct pollfd waits[] = {
        {self.socket, wslay_event_want_write(self.frames) ? POLLIN | POLLOUT : POLLIN, 0},
        {self.is_stopping ? -1 : self.signals, POLLIN, 0},
        {control, POLLIN, 0}};
    /* If the last turn was cut short, libcurl may hold bytes that poll does not see. */
    poll(waits, 3, self.socket >= 0 && self.reads_left <= 0 ? 0 : -1);
    if (waits[1].revents)
        begin_to_stop();
    if (self.socket >= 0)
        exchange();
    if (self.socket < 0 && self.is_stopping)
        exit(EXIT_SUCCESS);
    return waits[2].revents != 0;
}

/* Answers once the whole message is written. */
static json_t *send_message(const json_t *request) {
    const char *encoded = json_string_value(json_object_get(request, "base64"));
    uint8_t *bytes = malloc(strlen(encoded) + 1);
    if (!bytes)
        abort();
    size_t length = base64_decode(bytes, encoded);
    json_t *text = json_stringn((const char *)bytes, length); /* NULL unless it is UTF-8 */
    struct wslay_event_msg message = {text ? WSLAY_TEXT_FRAME : WSLAY_BINARY_FRAME, bytes, length};
    bool is_queued = self.socket >= 0 && wslay_event_queue_msg(self.frames, &message) == 0;
    json_decref(text);
    free(bytes);
    while (is_queued && self.socket >= 0 && wslay_event_want_write(self.frames))
        take_turn(-1);
    if (is_queued && !self.is_write_broken && !wslay_event_get_queued_msg_count(self.frames))
        return json_object();
    return json_pack("{so}", "error",
                     json_sprintf("cannot send: the WebSocket has closed, with the code %d",
                                  wslay_event_get_status_code_received(self.frames)));
}

void websocket_serve(CURL *curl, const json_t *settings) {
    const struct wslay_event_callbacks callbacks = {.recv_callback = read_bytes,
                                                    .send_callback = write_bytes,
                                                    .genmask_callback = make_mask,
                                                    .on_msg_recv_callback = take_message};
    self.curl = curl;
    self.socket = handshake(curl, settings);
    sigset_t stops;
    sigemptyset(&stops);
    sigaddset(&stops, SIGTERM);
    sigprocmask(SIG_BLOCK, &stops, NULL);
    self.signals = signalfd(-1, &stops, SFD_CLOEXEC);
    if (self.signals < 0 || wslay_event_context_client_init(&self.frames, &callbacks, NULL) != 0)
        connection_refuse_for_code(CURLE_FAILED_INIT);
    wslay_event_config_set_max_recv_msg_length(self.frames, MESSAGE_LIMIT);
    int control = server_open_control();
    server_ready(json_object());
    for (;;)
        if (take_turn(control))
            server_serve_control(control, send_message);
}
