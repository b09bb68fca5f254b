#include "download.h"

#include "options.h"

#include <errno.h>
#include <limits.h>
#include <stdlib.h>
#include <string.h>
#include <sys/random.h>
#include <sys/stat.h>
#include <unistd.h>

static bool refuse(const char *path, const char *reason) {
    insdog->error("cannot write '%s' for 'save_to': %s", path, reason);
    return false;
}

/* Gives the path up to and with its last slash. A folder that cannot be made shows when the draft
 * is opened. */
static const char *make_folders(const char *path) {
    const char *folder = "";
    for (const char *slash = path; (slash = strchr(slash, '/')); slash++) {
        folder = text_copy(path, (size_t)(slash + 1 - path));
        (void)mkdir(folder, S_IRWXU | S_IRWXG | S_IRWXO);
    }
    return folder;
}

bool download_open(Download *download) {
    const char *path = NULL;
    if (!option_line("save_to", &path))
        return false;
    if (!path)
        return true;
    insdog->writes_file(path);
    struct stat old;
    bool exists = stat(path, &old) == 0;
    char *resolved = insdog->allocate(PATH_MAX);
    download->path = exists && realpath(path, resolved) ? resolved : path; /* a link stays one */
    if (strcmp(download->path, "/dev/null") == 0) {
        download->file = fopen(download->path, "we");
    } else if (exists ? !S_ISREG(old.st_mode) : path[strlen(path) - 1] == '/') {
        return refuse(path, "it is not a plain file");
    } else {
        unsigned long long mark = 0;
        if (getentropy(&mark, sizeof mark) != 0)
            return refuse(path, strerror(errno));
        download->draft = insdog->format("%s.insdog-%llx.part", make_folders(download->path), mark);
        download->file = fopen(download->draft, "wxe");
        if (download->file && exists)
            (void)fchmod(fileno(download->file), old.st_mode & (S_IRWXU | S_IRWXG | S_IRWXO));
    }
    return download->file || refuse(path, strerror(errno));
}

static void note_error(Download *download, bool has_failed) {
    if (has_failed && !download->error)
        download->error = errno ? errno : EIO;
}

void download_restart(Download *download) {
    if (download->draft)
        note_error(download, fseek(download->file, 0, SEEK_SET) != 0 ||
                                 ftruncate(fileno(download->file), 0) != 0);
}

bool download_write(Download *download, const char *bytes, size_t length) {
    if (download->file)
        note_error(download, fwrite(bytes, 1, length, download->file) != length);
    return !download->error;
}

void download_close(Download *download, bool is_whole) {
    if (!download->file)
        return;
    note_error(download, fclose(download->file) != 0);
    download->file = NULL;
    if (download->draft && is_whole && !download->error)
        note_error(download, rename(download->draft, download->path) != 0);
    if (download->draft && (!is_whole || download->error))
        (void)unlink(download->draft);
    if (download->error)
        refuse(download->path, strerror(download->error));
}
