#include "cli/watch/subjects.h"

#include "base/files.h"
#include "base/map.h"

#include <limits.h>
#include <string.h>
#include <unistd.h>

void subject_write(Buffer *out, Subject subject) {
    buffer_add_char(out, (char)subject.kind);
    const char *const parts[] = {subject.owner, subject.folder, subject.name,
                                 subject.stamp ? subject.stamp : ""};
    for (size_t i = 0; i < COUNT_OF(parts); i++)
        buffer_add(out, parts[i], strlen(parts[i]) + 1);
}

void subjects_read(Subjects *subjects, const Buffer *text) {
    const char *at = arena_text(&subjects->arena, buffer_text(text), text->length);
    for (const char *end = at + text->length; at < end;) {
        Subject subject = {.kind = (SubjectKind)*at++};
        const char **parts[] = {&subject.owner, &subject.folder, &subject.name, &subject.stamp};
        for (size_t i = 0; i < COUNT_OF(parts) && at < end; i++) {
            *parts[i] = at;
            at += strlen(at) + 1;
        }
        if (!subject.stamp)
            break;
        subject.stamp = *subject.stamp ? subject.stamp : NULL;
        VEC_PUSH(subjects->list, subject);
    }
}

static const char *key_of(Arena *arena, const Subject *subject) {
    return arena_format(arena, "%c%s\n%s", subject->kind, subject->owner, subject->name);
}

void subjects_renew(Subjects *subjects, const Buffer *text, bool has_passed) {
    Subjects renewed = {0};
    subjects_read(&renewed, text);
    Arena *scratch = &subjects->arena;
    Map reported = {0};
    for (size_t i = 0; i < renewed.list.count; i++)
        *map_slot(&reported, key_of(scratch, &renewed.list.items[i])) = subjects;
    Buffer staying = {0};
    for (size_t i = 0; i < subjects->list.count; i++) {
        const Subject *old = &subjects->list.items[i];
        Subject ran = {SUBJECT_RAN, old->owner, .name = ""};
        if (!map_get(&reported, key_of(scratch, old)) &&
            (!map_get(&reported, key_of(scratch, &ran)) ||
             (!has_passed && subject_is_used_file(old->kind) && access(old->name, F_OK) == 0)))
            subject_write(&staying, *old);
    }
    subjects_read(&renewed, &staying);
    buffer_free(&staying);
    map_free(&reported);
    subjects_free(subjects);
    *subjects = renewed;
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
