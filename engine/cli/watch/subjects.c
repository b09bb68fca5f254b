#include "cli/watch/subjects.h"

#include "base/files.h"

#include <limits.h>
#include <string.h>

void subject_write(Buffer *out, Subject subject) {
    buffer_add_char(out, (char)subject.kind);
    const char *const parts[] = {subject.owner, subject.folder, subject.name};
    for (size_t i = 0; i < COUNT_OF(parts); i++)
        buffer_add(out, parts[i], strlen(parts[i]) + 1);
}

void subjects_read(Subjects *subjects, const Buffer *text) {
    const char *at = arena_text(&subjects->arena, buffer_text(text), text->length);
    for (const char *end = at + text->length; at < end;) {
        Subject subject = {.kind = (SubjectKind)*at++};
        const char **parts[] = {&subject.owner, &subject.folder, &subject.name};
        for (size_t i = 0; i < COUNT_OF(parts) && at < end; i++) {
            *parts[i] = at;
            at += strlen(at) + 1;
        }
        if (subject.name)
            VEC_PUSH(subjects->list, subject);
    }
}

void subjects_free(Subjects *subjects) {
    VEC_FREE(subjects->list);
    arena_free(&subjects->arena);
    *subjects = (Subjects){0};
}

static void leave_folder(Buffer *path) {
    char real[PATH_MAX];
    if (path->length && realpath(path->data, real)) {
        buffer_set_length(path, 0);
        buffer_add_text(path, real);
    }
    const char *slash = strrchr(buffer_text(path), '/');
    if (slash)
        buffer_set_length(path, (size_t)(slash - path->data));
}

char *subject_path(Arena *arena, const char *folder, const char *name) {
    Buffer path = {0};
    for (const char *at = path_join(arena, folder, name); *at; at += *at == '/') {
        size_t length = strcspn(at, "/");
        if (length == 2 && at[0] == '.' && at[1] == '.')
            leave_folder(&path);
        else if (length > 1 || (length == 1 && *at != '.'))
            buffer_format(&path, "/%.*s", (int)length, at);
        at += length;
    }
    if (!path.length)
        buffer_add_char(&path, '/');
    return buffer_finish(&path, arena);
}
