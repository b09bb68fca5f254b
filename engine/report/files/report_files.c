#include "report/files/report_files.h"

#include "base/files.h"
#include "base/text.h"

#include <errno.h>
#include <string.h>
#include <sys/stat.h>
#include <unistd.h>

#define STDOUT_PATH "/dev/stdout"

#define KIND_ROW(name, help, reporter) {name, reporter},
static const struct {
    const char *name;
    Reporter *reporter;
} kinds[] = {REPORT_KINDS(KIND_ROW, KIND_ROW, KIND_ROW)};

const char *report_kind_name(size_t index) {
    return index < COUNT_OF(kinds) ? kinds[index].name : NULL;
}

static Reporter *find_reporter(const char *name, size_t length, Buffer *error) {
    for (size_t i = 0; i < COUNT_OF(kinds); i++)
        if (strlen(kinds[i].name) == length && strncmp(kinds[i].name, name, length) == 0)
            return kinds[i].reporter;
    buffer_format(error, "unknown report kind '%.*s'; the kinds are:", (int)length, name);
    for (size_t i = 0; i < COUNT_OF(kinds); i++)
        buffer_format(error, "%s %s", i ? "," : "", kinds[i].name);
    return NULL;
}

static bool make_parent(const char *path) {
    Arena scratch = {0};
    bool made = folder_make(path_folder(&scratch, path), (S_IRWXU | S_IRWXG | S_IRWXO));
    arena_free(&scratch);
    return made;
}

/* Only trying tells: permissions say nothing to root, or about a special file system. */
static bool can_create_beside(const char *path) {
    Buffer probe = {0};
    buffer_format(&probe, "%s.XXXXXX", path);
    int descriptor = mkstemp(probe.data);
    if (descriptor >= 0) {
        close(descriptor);
        unlink(probe.data);
    }
    buffer_free(&probe);
    return descriptor >= 0;
}

static bool can_write(const char *path) {
    struct stat status;
    if (stat(path, &status) != 0)
        return make_parent(path) && can_create_beside(path);
    if (S_ISDIR(status.st_mode)) {
        errno = EISDIR;
        return false;
    }
    return access(path, W_OK) == 0 && (!S_ISREG(status.st_mode) || can_create_beside(path));
}

static void explain_failure(Buffer *error, const char *path) {
    buffer_format(error, "cannot write the report %s: %s", path, strerror(errno));
}

bool report_files_add(ReportFiles *reports, const char *request, Buffer *error) {
    const char *equals = strchr(request, '=');
    if (!equals || !equals[1] || text_ends_with(request, "/")) {
        buffer_format(error, "--report needs KIND=FILE, such as json=report.json, not '%s'",
                      request);
        return false;
    }
    ReportFile file = {find_reporter(request, (size_t)(equals - request), error), equals + 1};
    if (!file.reporter)
        return false;
    if (text_equal(file.path, "-") || text_equal(file.path, STDOUT_PATH)) {
        file.path = STDOUT_PATH;
        reports->takes_stdout = true;
    } else if (!can_write(file.path)) {
        explain_failure(error, file.path);
        return false;
    }
    VEC_PUSH(reports->files, file);
    return true;
}

static bool write_report(ReportFiles *reports, const char *path, const Buffer *content) {
    if (!text_equal(path, STDOUT_PATH)) /* a scene may have removed the folder */
        return make_parent(path) && file_replace(path, content->data, content->length);
    buffer_add(&reports->out->pending, buffer_text(content), content->length);
    terminal_flush(reports->out);
    errno = reports->out->error;
    return !errno;
}

void report_files_write(ReportFiles *reports, const RunRecord *run,
                        const SceneRecord *const *scenes, size_t count) {
    for (size_t i = 0; i < reports->files.count; i++) {
        const ReportFile *file = &reports->files.items[i];
        Buffer content = {0};
        file->reporter(&content, run, scenes, count);
        /* A reader that has seen enough (`| head`) is no failure. */
        if (!write_report(reports, file->path, &content) && errno != EPIPE) {
            Buffer error = {0};
            explain_failure(&error, file->path);
            terminal_announce(reports->err, STYLE_RED, "error", error.data);
            buffer_free(&error);
            reports->failed = true;
        }
        buffer_free(&content);
    }
}

static void on_run_ended(void *context, const RunRecord *run, const SceneRecord *const *scenes,
                         size_t count) {
    report_files_write(context, run, scenes, count);
}

Listener report_files_listener(ReportFiles *reports) {
    return (Listener){.context = reports, .run_ended = on_run_ended};
}

void report_files_free(ReportFiles *reports) {
    VEC_FREE(reports->files);
}
