#include "reader.h"

#include "../sources/journal.h"

#include <dirent.h>
#include <errno.h>
#include <fcntl.h>
#include <limits.h>
#include <poll.h>
#include <stdlib.h>
#include <string.h>
#include <sys/inotify.h>
#include <sys/stat.h>
#include <unistd.h>

/* Without inotify, which a user may have run out of, the reader has to look again and again. */
enum { BLIND_INTERVAL_MS = 2, LINE_CHUNK = 4096 };

/* Closing an inotify descriptor takes milliseconds, so the worker keeps one for all its steps. */
static int changes = -1;

static bool fail(Reader *reader, const char *message) {
    insdog->error("%s", message);
    reader->has_failed = true;
    return false;
}

static bool fail_for_flood(Reader *reader) {
    return fail(reader, insdog->format("more than the limit of %d MiB of messages has arrived in "
                                       "the time that this step looks at, so it cannot be judged",
                                       JOURNAL_LIMIT_MIB));
}

/* Among the journal's files, the last whose name is at most `time` and the first after it; -1 for
 * none. */
static void find_files(const Reader *reader, long long time, long long *before, long long *after) {
    *before = *after = -1;
    DIR *folder = opendir(reader->path);
    for (const struct dirent *entry; folder && (entry = readdir(folder));) {
        if (strncmp(entry->d_name, JOURNAL_PREFIX, strlen(JOURNAL_PREFIX)) != 0)
            continue;
        long long name = strtoll(entry->d_name + strlen(JOURNAL_PREFIX), NULL, 10);
        if (name <= time && name > *before)
            *before = name;
        if (name > time && (*after < 0 || name < *after))
            *after = name;
    }
    if (folder)
        closedir(folder);
}

static bool open_journal_file(Reader *reader, long long name) {
    if (reader->file >= 0)
        close(reader->file);
    reader->name = name;
    reader->offset = 0;
    reader->file =
        open(insdog->format("%s/" JOURNAL_NAME, reader->path, name), O_RDONLY | O_CLOEXEC);
    return reader->file >= 0 || fail_for_flood(reader);
}

Reader reader_open(const char *path, bool is_log, int64_t since) {
    Reader reader = {path, is_log, since, .file = -1, .watch = -1};
    long long before = -1;
    long long after = -1;
    if (is_log)
        reader.file = open(path, O_RDONLY | O_CLOEXEC);
    else
        find_files(&reader, since, &before, &after);
    if (before >= 0 || after >= 0)
        open_journal_file(&reader, before);
    else if (reader.file < 0)
        fail(&reader, insdog->format("the source has been closed: %s is gone", path));
    /* From one byte earlier, a line that began before `since` is seen to have done so. */
    reader.offset = is_log && since ? since - 1 : 0;
    return reader;
}

void reader_close(Reader *reader) {
    if (reader->file >= 0)
        close(reader->file);
    if (reader->watch >= 0)
        inotify_rm_watch(changes, reader->watch);
}

static off_t file_size(const Reader *reader) {
    struct stat status;
    return fstat(reader->file, &status) == 0 ? status.st_size : 0;
}

static const char *read_bytes(Reader *reader, off_t from, size_t length) {
    reader->taken += length;
    if (reader->taken > (size_t)JOURNAL_LIMIT_MIB << 20) {
        fail_for_flood(reader);
        return NULL;
    }
    char *bytes = insdog->allocate(length + 1);
    if (pread(reader->file, bytes, length, from) == (ssize_t)length)
        return bytes;
    fail(reader, insdog->format("cannot read %s: %s", reader->path, strerror(errno)));
    return NULL;
}

/* The writer begins a file only once the one before is full, and drops the oldest first. */
static bool move_to_next_file(Reader *reader) {
    long long before = -1;
    long long after = -1;
    if (reader->offset < JOURNAL_FILE_BYTES)
        return false;
    find_files(reader, reader->name, &before, &after);
    return after >= 0 &&
           (before == reader->name ? open_journal_file(reader, after) : fail_for_flood(reader));
}

static bool next_record(Reader *reader, Record *record) {
    JournalHeader header;
    for (;;) {
        if (pread(reader->file, &header, sizeof header, reader->offset) != sizeof header) {
            if (move_to_next_file(reader))
                continue;
            return false;
        }
        off_t start = reader->offset + (off_t)sizeof header;
        size_t length = (size_t)header.fields_length + header.payload_length;
        if (start + (off_t)length > file_size(reader))
            return false;
        reader->offset = start + (off_t)length;
        if (header.time < reader->since) {
            reader->passed = header.time;
            continue;
        }
        const char *bytes = read_bytes(reader, start, length);
        if (bytes)
            *record = (Record){header.time, bytes, bytes + header.fields_length,
                               header.fields_length, header.payload_length};
        return bytes != NULL;
    }
}

/* The length of the next line with its line end; 0 if it has none yet. */
static size_t measure_line(Reader *reader, bool is_finished) {
    char chunk[LINE_CHUNK];
    for (size_t length = 0; length <= (size_t)MESSAGE_LIMIT_MIB << 20;) {
        ssize_t got = pread(reader->file, chunk, sizeof chunk, reader->offset + (off_t)length);
        if (got <= 0)
            return is_finished ? length : 0;
        const char *end = memchr(chunk, '\n', (size_t)got);
        if (end)
            return length + (size_t)(end - chunk) + 1;
        length += (size_t)got;
    }
    return fail(reader, insdog->format("a line of %s is longer than the limit of %d MiB",
                                       reader->path, MESSAGE_LIMIT_MIB));
}

static bool next_line(Reader *reader, bool is_finished, Record *record) {
    off_t start = 0;
    size_t length = 0;
    do {
        start = reader->offset;
        length = measure_line(reader, is_finished);
        reader->offset += (off_t)length;
    } while (length && start < reader->since);
    const char *line = length ? read_bytes(reader, start, length) : NULL;
    if (!line)
        return false;
    length -= line[length - 1] == '\n';
    length -= length && line[length - 1] == '\r';
    *record = (Record){start, "{}", line, 2, length};
    return true;
}

bool reader_next(Reader *reader, bool is_finished, Record *record) {
    if (reader->has_failed)
        return false;
    return reader->is_log ? next_line(reader, is_finished, record) : next_record(reader, record);
}

/* The first call only begins to watch, since a write may have come just before. */
void reader_wait(Reader *reader, int milliseconds) {
    if (reader->watch < 0) {
        changes = changes < 0 ? inotify_init1(IN_CLOEXEC | IN_NONBLOCK) : changes;
        reader->watch = inotify_add_watch(changes, reader->path, IN_MODIFY | IN_CLOSE_WRITE);
        if (reader->watch >= 0)
            return;
        milliseconds = milliseconds < BLIND_INTERVAL_MS ? milliseconds : BLIND_INTERVAL_MS;
    }
    char events[16 * (sizeof(struct inotify_event) + NAME_MAX + 1)];
    if (poll(&(struct pollfd){changes, POLLIN, 0}, 1, milliseconds) > 0)
        while (read(changes, events, sizeof events) > 0)
            continue;
}
