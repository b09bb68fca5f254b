#include "cli/ctest/failure_log.h"

#include "base/files.h"
#include "cli/ctest/options.h"
#include "scenario/text/limits.h"

#include <errno.h>
#include <string.h>

#define LOG_PATH "Testing/Temporary/LastTestsFailed.log"

const char *failure_log_read(Arena *arena, const char *build) {
    Buffer log = {0};
    Buffer numbers = {0};
    file_read(path_join(arena, build, LOG_PATH), LIMIT_FILE_BYTES, &log);
    for (const char *line = buffer_text(&log); *line;) {
        int digits = (int)strspn(line, "0123456789");
        if (digits && line[digits] == ':')
            buffer_format(&numbers, "%s,%.*s", numbers.length ? "" : "0,0,0", digits, line);
        line += strcspn(line, "\n");
        line += *line == '\n';
    }
    buffer_free(&log);
    return numbers.length ? buffer_finish(&numbers, arena) : "1,,1";
}

static void note_scene(void *context, const SceneRecord *scene) {
    FailureLog *log = context;
    if (!status_is_failure(scene->status))
        return;
    *map_slot(&log->names, arena_strdup(log->arena, scene->scene)) = log;
    *map_slot(&log->names, arena_text(log->arena, scene->scene, ctest_name_length(scene->scene))) =
        log;
}

Listener failure_log_listener(FailureLog *log) {
    return (Listener){.context = log, .scene_ended = note_scene};
}

void failure_log_write(const FailureLog *log, const Import *all) {
    Buffer text = {0};
    for (size_t i = 0; i < all->tests->length; i++) {
        const char *name = value_get_text(all->tests->items[i], "name");
        if (map_get(&log->names, name))
            buffer_format(&text, "%zu:%s\n", i + 1, name);
    }
    const char *path = path_join(log->arena, all->build, LOG_PATH);
    if (!folder_make(path_folder(log->arena, path), 0777) ||
        !file_replace(path, buffer_text(&text), text.length))
        import_warn(all, "cannot write '%s': %s", path, strerror(errno));
    buffer_free(&text);
}
