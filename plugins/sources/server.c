#include "server.h"

#include "../shared/clock.h"

#include <errno.h>
#include <fcntl.h>
#include <netinet/in.h>
#include <pthread.h>
#include <signal.h>
#include <stdio.h>
#include <string.h>
#include <sys/file.h>
#include <sys/socket.h>
#include <sys/stat.h>
#include <sys/time.h>
#include <sys/uio.h>
#include <sys/un.h>
#include <time.h>
#include <unistd.h>

enum {
    JOURNAL_LIMIT = JOURNAL_LIMIT_MIB << 20,
    MOST_FILES = JOURNAL_LIMIT / JOURNAL_FILE_BYTES + 2
};

typedef struct JournalFile {
    long long name;
    size_t size;
} JournalFile;

static struct {
    pthread_mutex_t lock;
    JournalFile files[MOST_FILES]; /* the oldest first */
    size_t count, size;
    int newest;
    int64_t last_time;
} journal = {.lock = PTHREAD_MUTEX_INITIALIZER, .newest = -1};

static _Noreturn void die(const char *what) {
    (void)fprintf(stderr, "%s: %s\n", what, strerror(errno));
    exit(EXIT_FAILURE);
}

static void begin_file(long long time) {
    char name[64];
    if (journal.newest >= 0)
        close(journal.newest);
    (void)snprintf(name, sizeof name, JOURNAL_NAME, time);
    journal.newest = open(name, O_WRONLY | O_CREAT | O_EXCL | O_CLOEXEC, S_IRUSR | S_IWUSR);
    if (journal.newest < 0)
        die("cannot write the journal");
    while (journal.size > JOURNAL_LIMIT) {
        (void)snprintf(name, sizeof name, JOURNAL_NAME, journal.files[0].name);
        unlink(name);
        journal.size -= journal.files[0].size;
        memmove(journal.files, journal.files + 1, --journal.count * sizeof *journal.files);
    }
    journal.files[journal.count++] = (JournalFile){time, 0};
}

json_t *server_begin(int count, char **words) {
    if (count != 2) {
        (void)fputs("insdog starts this program by itself\n", stderr);
        exit(EXIT_FAILURE);
    }
    umask(S_IRWXG | S_IRWXO);
    (void)signal(SIGPIPE, SIG_IGN);
    (void)setvbuf(stdout, NULL, _IOLBF, 0);
    int alive = chdir(words[1]) == 0
                    ? open(SOURCE_ALIVE, O_WRONLY | O_CREAT | O_CLOEXEC, S_IRUSR | S_IWUSR)
                    : -1;
    if (alive < 0 || flock(alive, LOCK_EX) != 0)
        die("cannot use the source's folder");
    begin_file(0);
    json_error_t error;
    json_t *settings = json_load_file(SOURCE_SETTINGS, JSON_ALLOW_NUL, &error);
    unlink(SOURCE_SETTINGS);
    if (!settings)
        server_refuse("cannot read the options: %s", error.text);
    return settings;
}

void server_ready(json_t *results) {
    if (json_dump_file(results, SOURCE_READY ".new", 0) != 0 ||
        rename(SOURCE_READY ".new", SOURCE_READY) != 0)
        die("cannot write to the source's folder");
    json_decref(results);
}

void server_refuse(const char *format, ...) {
    char text[4096];
    va_list arguments;
    va_start(arguments, format);
    (void)vsnprintf(text, sizeof text, format, arguments);
    va_end(arguments);
    server_ready(json_pack("{so}", "error", server_text(text, strlen(text))));
    _exit(EXIT_FAILURE);
}

int server_listen(int *port) {
    struct sockaddr_in address = {.sin_family = AF_INET,
                                  .sin_port = htons((uint16_t)*port),
                                  .sin_addr.s_addr = htonl(INADDR_LOOPBACK)};
    socklen_t length = sizeof address;
    int listener = socket(AF_INET, SOCK_STREAM | SOCK_CLOEXEC, 0);
    if (listener < 0 ||
        setsockopt(listener, SOL_SOCKET, SO_REUSEADDR, &(int){1}, sizeof(int)) != 0 ||
        bind(listener, (struct sockaddr *)&address, length) != 0 ||
        listen(listener, SOMAXCONN) != 0 ||
        getsockname(listener, (struct sockaddr *)&address, &length) != 0)
        server_refuse("cannot listen on port %d: %s", *port, strerror(errno));
    *port = ntohs(address.sin_port);
    return listener;
}

void server_record(json_t *fields, const void *payload, size_t length) {
    char *json = json_dumps(fields, JSON_COMPACT);
    json_decref(fields);
    if (!json)
        die("cannot describe a message");
    JournalHeader header = {0, (uint32_t)strlen(json), (uint32_t)length};
    struct iovec parts[] = {
        {&header, sizeof header}, {json, header.fields_length}, {(void *)payload, length}};
    size_t size = sizeof header + header.fields_length + length;
    pthread_mutex_lock(&journal.lock);
    header.time = now_us();
    header.time = journal.last_time =
        header.time > journal.last_time ? header.time : journal.last_time + 1;
    if (journal.files[journal.count - 1].size >= JOURNAL_FILE_BYTES)
        begin_file(header.time);
    errno = ENOSPC; /* the cause of a short write */
    if (writev(journal.newest, parts, 3) != (ssize_t)size)
        die("cannot write the journal");
    journal.files[journal.count - 1].size += size;
    journal.size += size;
    pthread_mutex_unlock(&journal.lock);
    free(json);
}

/* How many bytes at the start are one character of UTF-8, as Jansson judges it; 0 if none. */
static size_t character_length(const char *bytes, size_t length) {
    unsigned char first = (unsigned char)*bytes;
    if (first < 0x80)
        return 1;
    size_t size = first < 0xE0 ? 2 : first < 0xF0 ? 3 : 4;
    json_t *character = size <= length ? json_stringn(bytes, size) : NULL;
    size = character ? size : 0;
    json_decref(character);
    return size;
}

json_t *server_text(const char *bytes, size_t length) {
    static const char replacement[] = "\xEF\xBF\xBD";
    json_t *text = json_stringn(length ? bytes : "", length);
    char *mended = text ? NULL : malloc(3 * length + 1);
    if (!mended)
        return text;
    char *end = mended;
    for (size_t at = 0, size = 0; at < length; at += size ? size : 1) {
        size = character_length(bytes + at, length - at);
        end = size ? mempcpy(end, bytes + at, size) : mempcpy(end, replacement, 3);
    }
    text = json_stringn(mended, (size_t)(end - mended));
    free(mended);
    return text;
}

int server_open_control(void) {
    struct sockaddr_un address = {AF_UNIX, SOURCE_CONTROL};
    int control = socket(AF_UNIX, SOCK_STREAM | SOCK_CLOEXEC, 0);
    if (control < 0 || bind(control, (struct sockaddr *)&address, sizeof address) != 0 ||
        listen(control, SOMAXCONN) != 0)
        server_refuse("cannot open the control socket: %s", strerror(errno));
    return control;
}

/* Only the folder's owner can connect, so a client is waited for, but not for ever. */
void server_serve_control(int control, json_t *(*answer)(const json_t *request)) {
    const struct timeval patience = {.tv_sec = 5};
    int client = accept4(control, NULL, NULL, SOCK_CLOEXEC);
    FILE *stream = client < 0 ? NULL : fdopen(client, "r");
    if (!stream)
        return;
    setsockopt(client, SOL_SOCKET, SO_RCVTIMEO, &patience, sizeof patience);
    json_error_t error;
    json_t *request = json_loadf(stream, JSON_ALLOW_NUL, &error);
    json_t *reply = request
                        ? answer(request)
                        : json_pack("{so}", "error", server_text(error.text, strlen(error.text)));
    char *text = json_dumps(reply, JSON_COMPACT);
    if (text)
        (void)send(client, text, strlen(text), 0);
    free(text);
    json_decref(request);
    json_decref(reply);
    (void)fclose(stream);
}

json_t *server_string(const char *string) {
    return server_text(string, string ? strlen(string) : 0);
}
