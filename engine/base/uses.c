#include "base/uses.h"

#include <errno.h>
#include <stddef.h>

static UseListener *current;

UseListener *uses_listen(UseListener *listener) {
    UseListener *before = current;
    current = listener;
    return before;
}

void uses_note_name(const char *name) {
    if (current && current->name)
        current->name(current, name);
}

void uses_note_file(const char *path, FileUse use) {
    if (!current || !current->file)
        return;
    int cause = errno;
    UseListener *listener = uses_listen(NULL);
    listener->file(listener, path, use);
    uses_listen(listener);
    errno = cause;
}
