#include "run/acts/attachments.h"

#include "base/files.h"
#include "run/acts/service_log.h"

#include <errno.h>
#include <string.h>
#include <unistd.h>

enum { LONGEST_FILE_NAME = 100 };

static const char *unused_path(Arena *arena, const char *folder, const char *wanted) {
    char *name = arena_text(arena, wanted, strnlen(wanted, LONGEST_FILE_NAME));
    for (char *at = name; *at; at++)
        if (*at == '/' || (unsigned char)*at < ' ' || (at == name && *at == '.'))
            *at = '_';
    const char *safe = *name ? name : "attachment";
    const char *path = path_join(arena, folder, safe);
    for (int number = 2; access(path, F_OK) == 0; number++)
        path = arena_format(arena, "%s/%d-%s", folder, number, safe);
    return path;
}

/* Masking could break a picture, so only text is masked. */
bool attachments_add(Attachments *attachments, const char *name, const Value *bytes, Fault *fault) {
    const Secrets *secrets = attachments->secrets;
    Arena scratch = {0};
    const char *path =
        unused_path(&scratch, workspace_artifacts(attachments->workspace, attachments->slot),
                    secrets_mask(secrets, &scratch, name));
    bool is_text = strlen(bytes->text) == bytes->length;
    const char *content = is_text ? secrets_mask(secrets, &scratch, bytes->text) : bytes->text;
    bool is_written = file_replace(path, content, is_text ? strlen(content) : bytes->length);
    if (!is_written)
        fault_set(fault, attachments->arena, NULL, "cannot write '%s': %s", path, strerror(errno));
    else
        VEC_PUSH(attachments->files,
                 ((Attachment){arena_strdup(attachments->arena, path), is_text}));
    arena_free(&scratch);
    return is_written;
}

void attachments_discard(Attachments *attachments, size_t kept) {
    while (attachments->files.count > kept)
        unlink(attachments->files.items[--attachments->files.count].path);
}

void attachments_finish(Attachments *attachments) {
    for (size_t i = 0; i < attachments->files.count; i++)
        if (attachments->files.items[i].is_text)
            service_log_mask(attachments->files.items[i].path, attachments->secrets);
    VEC_FREE(attachments->files);
}
