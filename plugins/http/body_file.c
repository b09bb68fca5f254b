#include "body_file.h"

#include <errno.h>
#include <fcntl.h>
#include <string.h>
#include <sys/stat.h>
#include <unistd.h>

static size_t read_part(char *bytes, size_t size, size_t count, void *context) {
    BodyFile *file = context;
    size_t left = (size_t)(file->size - file->offset);
    size_t wanted = size * count < left ? size * count : left;
    ssize_t got = pread(file->descriptor, bytes, wanted, file->offset);
    if (got < 0 || (wanted && !got)) {
        file->problem = got ? strerror(errno) : "it became shorter while it was sent";
        return CURL_READFUNC_ABORT;
    }
    file->offset += got;
    return (size_t)got;
}

/* libcurl goes back to the start when it repeats a request on a new connection. */
static int seek(void *context, curl_off_t offset, int origin) {
    ((BodyFile *)context)->offset = offset;
    return origin == SEEK_SET ? CURL_SEEKFUNC_OK : CURL_SEEKFUNC_FAIL;
}

bool body_file_open(BodyFile *file, const char *path, CURL *handle) {
    struct stat status;
    *file = (BodyFile){.descriptor = open(path, O_RDONLY | O_CLOEXEC)};
    if (file->descriptor < 0 || fstat(file->descriptor, &status) != 0) {
        file->problem = strerror(errno);
        if (file->descriptor >= 0)
            close(file->descriptor);
        return false;
    }
    file->size = status.st_size;
    curl_easy_setopt(handle, CURLOPT_POST, 1L);
    curl_easy_setopt(handle, CURLOPT_POSTFIELDSIZE_LARGE, file->size);
    curl_easy_setopt(handle, CURLOPT_READFUNCTION, read_part);
    curl_easy_setopt(handle, CURLOPT_READDATA, file);
    curl_easy_setopt(handle, CURLOPT_SEEKFUNCTION, seek);
    curl_easy_setopt(handle, CURLOPT_SEEKDATA, file);
    return true;
}
