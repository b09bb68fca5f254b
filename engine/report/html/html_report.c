/* The HTML report: one page that holds the JSON report, and a script that draws it. */
#include "report/files/reporters.h"

#include "base/files.h"
#include "base/json.h"
#include "base/sha256.h"
#include "base/text.h"
#include "report/html/html_page.h"

#include <dirent.h>
#include <errno.h>
#include <fcntl.h>
#include <string.h>
#include <sys/stat.h>
#include <unistd.h>

enum {
    BUDGET = 16 << 20, /* for the content of all files */
    LARGEST_IMAGE = 4 << 20,
    LARGEST_TEXT = 64 << 10,
    MOST_FILES = 100, /* of one scene */
    DEEPEST = 8,
    /* O_NONBLOCK, since a file may be swapped for a pipe. */
    OPEN_FLAGS = O_RDONLY | O_NOFOLLOW | O_NONBLOCK | O_CLOEXEC,
};

typedef struct Listing {
    Buffer *out;
    size_t budget;
    size_t files; /* of this scene */
    bool has_more;
    bool had_secrets; /* the scene's */
    Arena arena;
} Listing;

/* By content, not by name. SVG can hold scripts, so it counts as text. */
static const char *image_type(const Buffer *content) {
    const char *start = buffer_text(content);
    if (text_starts_with(start, "\x89PNG\r\n"))
        return "png";
    if (text_starts_with(start, "\xff\xd8\xff"))
        return "jpeg";
    if (text_starts_with(start, "GIF87a") || text_starts_with(start, "GIF89a"))
        return "gif";
    if (content->length > 12 && text_starts_with(start, "RIFF") &&
        text_starts_with(start + 8, "WEBP"))
        return "webp";
    return NULL;
}

static void write_text_field(Buffer *out, const char *name, const char *text) {
    buffer_format(out, "\"%s\":", name);
    json_write_text(out, text, strlen(text));
}

/* Reads at most `size` bytes. */
static bool read_at(int folder, const char *name, size_t size, Buffer *content) {
    int file = file_open_at(folder, name, OPEN_FLAGS, 0);
    if (file < 0)
        return false;
    ssize_t length = read(file, buffer_reserve(content, size), size);
    close(file);
    buffer_set_length(content, length > 0 ? (size_t)length : 0);
    return length >= 0;
}

/* Returns NULL, or why it wrote nothing. */
static const char *write_content(Listing *listing, const Buffer *content) {
    const char *type = image_type(content);
    if (type) {
        buffer_format(listing->out, "\"image\":\"data:image/%s;base64,", type);
        buffer_add_base64(listing->out, content->data, content->length);
        buffer_add_char(listing->out, '"');
    } else if (strlen(buffer_text(content)) < content->length) {
        return "neither an image nor text";
    } else if (listing->had_secrets) {
        return "it may hold a secret";
    } else if (content->length > LARGEST_TEXT) {
        return "too large";
    } else {
        write_text_field(listing->out, "text", buffer_text(content));
    }
    listing->budget -= content->length;
    return NULL;
}

static const char *inline_file(Listing *listing, int folder, const char *name,
                               const struct stat *status) {
    if (!S_ISREG(status->st_mode))
        return S_ISLNK(status->st_mode) ? "a link" : "not a regular file";
    if (status->st_size > LARGEST_IMAGE)
        return "too large";
    if ((size_t)status->st_size > listing->budget)
        return "the report is full";
    Buffer content = {0};
    const char *omitted = read_at(folder, name, (size_t)status->st_size, &content)
                              ? write_content(listing, &content)
                              : strerror(errno);
    buffer_free(&content);
    return omitted;
}

static bool list_folder(Listing *listing, int parent, const char *name, const char *prefix,
                        int depth);

static void list_entry(Listing *listing, int folder, const char *name, const char *prefix,
                       int depth) {
    struct stat status;
    if (text_equal(name, ".") || text_equal(name, "..") ||
        fstatat(folder, name, &status, AT_SYMLINK_NOFOLLOW) != 0)
        return;
    if (listing->files == MOST_FILES || depth > DEEPEST) {
        listing->has_more = true;
        return;
    }
    const char *path = arena_format(&listing->arena, "%s%s", prefix, name);
    if (S_ISDIR(status.st_mode) &&
        list_folder(listing, folder, name, arena_format(&listing->arena, "%s/", path), depth + 1))
        return;
    buffer_add_text(listing->out, listing->files++ ? ",{" : "{");
    write_text_field(listing->out, "name", path);
    buffer_format(listing->out, ",\"size\":%lld,", (long long)status.st_size);
    const char *omitted = inline_file(listing, folder, name, &status);
    if (omitted)
        write_text_field(listing->out, "omitted", omitted);
    buffer_add_char(listing->out, '}');
}

static int compare_names(const void *left, const void *right) {
    return strcmp(*(const char *const *)left, *(const char *const *)right);
}

/* False, with the cause in errno, if it cannot be opened. */
static bool list_folder(Listing *listing, int parent, const char *name, const char *prefix,
                        int depth) {
    int folder = openat(parent, name, OPEN_FLAGS | O_DIRECTORY);
    DIR *entries = folder < 0 ? NULL : fdopendir(folder);
    if (!entries) {
        if (folder >= 0)
            close(folder);
        return false;
    }
    VEC(const char *) names = {0};
    for (const struct dirent *entry = NULL; (entry = readdir(entries));)
        VEC_PUSH(names, arena_strdup(&listing->arena, entry->d_name));
    if (names.count)
        qsort(names.items, names.count, sizeof *names.items, compare_names);
    for (size_t i = 0; i < names.count; i++)
        list_entry(listing, folder, names.items[i], prefix, depth);
    VEC_FREE(names);
    closedir(entries);
    return true;
}

static void list_scene(Listing *listing, const RunRecord *run, const SceneRecord *scene) {
    listing->files = 0;
    listing->has_more = false;
    listing->had_secrets = scene->had_secrets;
    const char *path =
        path_join(&listing->arena, run->folder ? run->folder : ".", scene->artifacts);
    buffer_add_text(listing->out, "{\"files\":[");
    const char *error = list_folder(listing, AT_FDCWD, path, "", 0) ? "" : strerror(errno);
    buffer_format(listing->out, "],\"more\":%s,", listing->has_more ? "true" : "false");
    write_text_field(listing->out, "error", error);
    buffer_add_char(listing->out, '}');
    arena_free(&listing->arena);
}

/* Writes a JSON object from places in `scenes` to {"files", "more", "error"}. A file has "name",
 * "size", and one of "image" (a data URI), "text" and "omitted" (why). Follows no link. */
static void write_artifacts(Buffer *out, const RunRecord *run, const SceneRecord *const *scenes,
                            size_t count) {
    Listing listing = {.out = out, .budget = BUDGET};
    const char *separator = "";
    buffer_add_char(out, '{');
    /* Failures get the budget first. */
    for (int pass = 0; pass < 2; pass++) {
        for (size_t i = 0; i < count; i++) {
            bool is_failure = scenes[i]->status == STATUS_FAILED && !scenes[i]->tolerated;
            if (!scenes[i]->artifacts || is_failure != (pass == 0))
                continue;
            buffer_format(out, "%s\"%zu\":", separator, i);
            list_scene(&listing, run, scenes[i]);
            separator = ",\n";
        }
    }
    buffer_add_char(out, '}');
}

/* JSON has `<` only in strings. Without one, no text can end the element that holds the data. */
static void write_data(Buffer *out, Reporter *write_json, const RunRecord *run,
                       const SceneRecord *const *scenes, size_t count) {
    Buffer json = {0};
    write_json(&json, run, scenes, count);
    const char *rest = buffer_text(&json);
    for (const char *bracket; (bracket = strchr(rest, '<')); rest = bracket + 1) {
        buffer_add(out, rest, (size_t)(bracket - rest));
        buffer_add_text(out, "\\u003c");
    }
    buffer_add_text(out, rest);
    buffer_free(&json);
}

/* The page's policy lets only the script with this hash run. */
static void write_script_hash(Buffer *out) {
    Digest digest = sha256_of(html_script, strlen(html_script));
    unsigned char bytes[sizeof digest.hex / 2];
    for (size_t i = 0; i < sizeof bytes; i++) {
        char pair[] = {digest.hex[2 * i], digest.hex[2 * i + 1], '\0'};
        bytes[i] = (unsigned char)strtoul(pair, NULL, 16);
    }
    buffer_add_base64(out, bytes, sizeof bytes);
}

void html_report(Buffer *out, const RunRecord *run, const SceneRecord *const *scenes,
                 size_t count) {
    const char *rest = html_markup;
    for (const char *gap; (gap = strstr(rest, "{{")); rest = strstr(gap, "}}") + 2) {
        buffer_add(out, rest, (size_t)(gap - rest));
        if (text_starts_with(gap, "{{style}}"))
            buffer_add_text(out, html_style);
        else if (text_starts_with(gap, "{{script}}"))
            buffer_add_text(out, html_script);
        else if (text_starts_with(gap, "{{script_hash}}"))
            write_script_hash(out);
        else if (text_starts_with(gap, "{{records}}"))
            write_data(out, json_report, run, scenes, count);
        else if (text_starts_with(gap, "{{artifacts}}"))
            write_data(out, write_artifacts, run, scenes, count);
    }
    buffer_add_text(out, rest);
}
