#include "run/acts/service_log.h"

#include "base/files.h"
#include "process/spawn.h"
#include "run/core/options.h"

#include <errno.h>
#include <fcntl.h>
#include <unistd.h>

enum { SECRETS_DESCRIPTOR = 3, CHUNK = 64 * 1024, LOG_MODE = 0600 };

/* Goes on reading when it cannot write, so that a full disk does not kill the service. */
static bool copy_masked(const Secrets *secrets, int from, int to) {
    SecretStream stream = {0};
    Buffer masked = {0};
    bool complete = true;
    for (ssize_t got = 1; got > 0;) {
        got = read(from, buffer_reserve(&stream.text, CHUNK), CHUNK);
        buffer_set_length(&stream.text, stream.text.length + (size_t)(got > 0 ? got : 0));
        secrets_mask_stream(secrets, &stream, got <= 0, &masked);
        complete &= got >= 0 && file_write_all(to, masked.data, masked.length);
        buffer_set_length(&masked, 0);
    }
    buffer_free(&stream.text);
    buffer_free(&masked);
    return complete;
}

/* Secrets are bytes, so they travel each as its length and then its content. */
static int pack_secrets(const Secrets *secrets) {
    Arena arena = {0};
    Buffer packed = {0};
    const Value *list = secrets_list(secrets, &arena);
    for (size_t i = 0; i < list->length; i++) {
        buffer_add(&packed, &list->items[i]->length, sizeof(uint32_t));
        buffer_add(&packed, list->items[i]->text, list->items[i]->length);
    }
    int descriptor = descriptor_of_bytes(packed.data, packed.length);
    buffer_free(&packed);
    arena_free(&arena);
    return descriptor;
}

int log_masker_main(void) {
    Secrets *secrets = secrets_new();
    Arena arena = {0};
    for (uint32_t length = 0; read(SECRETS_DESCRIPTOR, &length, sizeof length) == sizeof length;) {
        char *text = arena_alloc(&arena, length);
        if (read(SECRETS_DESCRIPTOR, text, length) == (ssize_t)length)
            secrets_add(secrets, value_bytes(&arena, text, length));
    }
    arena_free(&arena);
    bool complete = copy_masked(secrets, STDIN_FILENO, STDOUT_FILENO);
    secrets_free(secrets);
    return complete ? EXIT_PASSED : EXIT_FAILED;
}

static int start_log_masker(int log, const Secrets *secrets, pid_t *log_masker) {
    const char *const arguments[] = {path_of_program(), LOG_MASKER_COMMAND, NULL};
    int ends[2] = {NO_DESCRIPTOR, NO_DESCRIPTOR};
    int packed = pack_secrets(secrets);
    if (packed != NO_DESCRIPTOR && pipe2(ends, O_CLOEXEC) == 0) {
        Spawn spawn = {arguments, (const char *const *)environ, "/", ends[0], log, log,
                       packed,    .session = SPAWN_DETACHED};
        errno = process_spawn(&spawn, log_masker);
        if (errno)
            descriptor_close(&ends[1]);
    }
    descriptor_close(&ends[0]);
    descriptor_close(&packed);
    return ends[1];
}

int service_log_open(const char *path, const Secrets *secrets, pid_t *log_masker) {
    int log = file_open_at(AT_FDCWD, path, O_WRONLY | O_CREAT | O_TRUNC | O_APPEND, LOG_MODE);
    if (log < 0 || !secrets_longest(secrets))
        return log;
    int writer = start_log_masker(log, secrets, log_masker);
    descriptor_close(&log);
    return writer;
}

void service_log_mask(const char *path, const Secrets *secrets) {
    int from = secrets_longest(secrets) ? file_open_at(AT_FDCWD, path, O_RDONLY, 0) : NO_DESCRIPTOR;
    if (from < 0)
        return;
    unlink(path);
    int to = open(path, O_WRONLY | O_CREAT | O_EXCL | O_CLOEXEC, LOG_MODE);
    if (to >= 0)
        copy_masked(secrets, from, to);
    descriptor_close(&to);
    descriptor_close(&from);
}
