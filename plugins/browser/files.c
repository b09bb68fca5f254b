#include "files.h"

#include <curl/curl.h>
#include <errno.h>
#include <fcntl.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <strings.h>
#include <sys/sendfile.h>
#include <sys/stat.h>
#include <unistd.h>

enum { BYTES_AT_ONCE = 1 << 24 };

/* Opens a new file beside `path`, and sets `draft` to its name. */
static int begin_draft(const char *path, char **draft) {
    insdog->writes_file(path);
    for (const char *slash = path; *slash && (slash = strchr(slash + 1, '/'));)
        mkdir(insdog->format("%.*s", (int)(slash - path), path), 0700);
    *draft = (char *)insdog->format("%s.XXXXXX", path);
    return mkstemp(*draft);
}

static int end_draft(int file, const char *draft, const char *path, int error) {
    if (close(file) != 0 || (!error && rename(draft, path) != 0))
        error = errno;
    if (error)
        unlink(draft);
    return error;
}

int file_write_json(const char *path, const insdog_value *value) {
    char *draft = NULL;
    int file = begin_draft(path, &draft);
    if (file < 0)
        return errno;
    return end_draft(file, draft, path, dprintf(file, "%s\n", insdog->json(value)) < 0 ? errno : 0);
}

static int copy_bytes(int from, int to) {
    for (;;) {
        ssize_t count = sendfile(to, from, NULL, BYTES_AT_ONCE);
        if (count <= 0)
            return count ? errno : 0;
    }
}

int file_copy(const char *source, const char *path) {
    int from = open(source, O_RDONLY | O_CLOEXEC);
    if (from < 0)
        return errno;
    char *draft = NULL;
    int file = begin_draft(path, &draft);
    int error = file < 0 ? errno : end_draft(file, draft, path, copy_bytes(from, file));
    close(from);
    return error;
}

int file_read_json(const char *path, const insdog_value **value) {
    *value = NULL;
    insdog->reads_file(path);
    FILE *file = fopen(path, "re");
    if (!file)
        return errno;
    char *text = NULL;
    size_t capacity = 0;
    ssize_t length = getdelim(&text, &capacity, '\0', file);
    if (length > 0)
        *value = insdog->parse_json(text, (size_t)length);
    free(text);
    fclose(file);
    return 0;
}

void file_declare_page(const char *url) {
    if (!url || strncasecmp(url, "file:", strlen("file:")) != 0)
        return;
    CURLU *parts = curl_url();
    char *path = NULL;
    if (parts && curl_url_set(parts, CURLUPART_URL, url, CURLU_ALLOW_SPACE) == CURLUE_OK &&
        curl_url_get(parts, CURLUPART_PATH, &path, CURLU_URLDECODE) == CURLUE_OK)
        insdog->reads_file(path);
    curl_free(path);
    curl_url_cleanup(parts);
}
