#include "scenario/json_schema/schema_file.h"

#include "base/files.h"
#include "base/json.h"
#include "scenario/text/parse.h"
#include "scenario/text/source.h"

#include <errno.h>
#include <fcntl.h>
#include <string.h>
#include <unistd.h>

enum { MOST_KEPT_BYTES = 32 << 20, MOST_KEPT_FILES = 1000 };

typedef struct KeptFile {
    char *path;
    Buffer bytes;
    Arena arena;
    const Value *document; /* NULL if the bytes are none */
    uint64_t version;
} KeptFile;

static VEC(KeptFile) kept;

/* Returns NULL, or else why it could not. A pipe would block the whole run. */
static const char *read_regular(const char *path, Buffer *bytes) {
    int descriptor = file_open_at(AT_FDCWD, path, O_RDONLY | O_NONBLOCK, 0);
    if (descriptor < 0)
        return strerror(errno);
    struct stat status;
    const char *problem = NULL;
    if (fstat(descriptor, &status) != 0 || !S_ISREG(status.st_mode))
        problem = "it is not a regular file";
    else if (!file_read_all(descriptor, LIMIT_FILE_BYTES, bytes))
        problem = strerror(errno);
    close(descriptor);
    return problem;
}

static const Value *parse_yaml(Arena *arena, const Source *source, Buffer *error) {
    Diagnostics diagnostics = {0};
    const Value *documents =
        parse_documents(&(Reader){.arena = arena, .diagnostics = &diagnostics, .source = source});
    for (size_t i = 0; !error->length && i < diagnostics.list.count; i++) {
        const Diagnostic *fault = &diagnostics.list.items[i];
        if (fault->severity == SEVERITY_ERROR)
            buffer_format(error, "line %u: %s", fault->place.line, fault->message);
    }
    if (!error->length && (diagnostics.error_count || !documents || documents->length != 1))
        buffer_add_text(error, "it must hold exactly one JSON or YAML document");
    diagnostics_free(&diagnostics);
    return error->length || !documents ? NULL : documents->items[0];
}

/* JSON is tried first, because libyaml refuses some of it. A .json file is never read as YAML,
 * which would take a comment for part of a key. */
static const Value *parse(KeptFile *file, Buffer *error) {
    Source *source = source_new(&file->arena, file->path, file->path);
    const char *problem =
        source_decode(source, &file->arena, buffer_text(&file->bytes), file->bytes.length);
    if (problem) {
        buffer_add_text(error, problem);
        return NULL;
    }
    const Value *json = json_parse_unique(&file->arena, source->text, source->length, error);
    if (json || text_ends_with(file->path, ".json"))
        return json;
    buffer_free(error);
    return parse_yaml(&file->arena, source, error);
}

static KeptFile *kept_file(const char *path) {
    for (size_t i = 0; i < kept.count; i++)
        if (text_equal(kept.items[i].path, path))
            return &kept.items[i];
    VEC_PUSH(kept, (KeptFile){.path = xstrdup(path)});
    return &VEC_LAST(kept);
}

const Value *schema_file_load(const char *path, uint64_t *version, Buffer *error) {
    static uint64_t last_version;
    *version = 0;
    Buffer bytes = {0};
    const char *problem = read_regular(path, &bytes);
    if (problem) {
        buffer_add_text(error, problem);
        buffer_free(&bytes);
        return NULL;
    }
    KeptFile *file = kept_file(path);
    bool is_same = file->document && file->bytes.length == bytes.length &&
                   memcmp(file->bytes.data, buffer_text(&bytes), bytes.length) == 0;
    buffer_free(&file->bytes);
    file->bytes = bytes;
    if (!is_same) {
        arena_free(&file->arena);
        file->document = parse(file, error);
        file->version = file->document ? ++last_version : 0;
    }
    *version = file->version;
    return file->document;
}

void schema_files_trim(void) {
    size_t bytes = 0;
    for (size_t i = 0; i < kept.count; i++)
        bytes += kept.items[i].bytes.length;
    if (bytes <= MOST_KEPT_BYTES && kept.count <= MOST_KEPT_FILES)
        return;
    for (size_t i = 0; i < kept.count; i++) {
        free(kept.items[i].path);
        buffer_free(&kept.items[i].bytes);
        arena_free(&kept.items[i].arena);
    }
    VEC_FREE(kept);
}
