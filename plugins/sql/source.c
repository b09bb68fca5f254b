#include "source.h"

#include "text.h"

#include <errno.h>
#include <stdio.h>
#include <string.h>

#define BYTE_ORDER_MARK "\xEF\xBB\xBF"
enum { FILE_LIMIT_MIB = 64, CHUNK = 64 << 10 };

const char *option_text(const char *name) {
    const insdog_value *value = insdog->option(name);
    int kind = insdog->kind(value);
    if (kind == INSDOG_NULL || !insdog->length(value))
        insdog->error("'%s' is empty", name);
    else if (kind >= INSDOG_LIST)
        insdog->error("'%s' must be text", name);
    else if (strlen(insdog->text(value)) != insdog->length(value))
        insdog->error("'%s' holds a NUL byte", name);
    else
        return insdog->text(value);
    return NULL;
}

/* Gives NULL, or what went wrong. */
static const char *read_all(FILE *file, Text *content) {
    char chunk[CHUNK];
    for (size_t got = CHUNK; got == CHUNK;) {
        got = fread(chunk, 1, CHUNK, file);
        if (ferror(file))
            return strerror(errno);
        if (memchr(chunk, '\0', got))
            return "it holds a NUL byte, and a script must be UTF-8 text";
        if (content->length + got > (size_t)FILE_LIMIT_MIB << 20)
            return insdog->format("it is larger than the limit of %d MiB", FILE_LIMIT_MIB);
        text_add_bytes(content, chunk, got);
    }
    return NULL;
}

static const char *read_file(const char *path) {
    Text content = {0};
    TEXT_ADD(&content, "");
    insdog->reads_file(path);
    FILE *file = fopen(path, "re");
    const char *problem = file ? read_all(file, &content) : strerror(errno);
    if (file)
        (void)fclose(file);
    if (problem) {
        insdog->error("cannot read '%s': %s", path, problem);
        return NULL;
    }
    bool is_marked = text_starts_with(content.data, BYTE_ORDER_MARK);
    return content.data + (is_marked ? strlen(BYTE_ORDER_MARK) : 0);
}

bool source_read(Source *source) {
    *source = (Source){0};
    if (insdog->option("query"))
        source->text = option_text("query");
    else if ((source->file = option_text("file")))
        source->text = read_file(source->file);
    return source->text != NULL;
}

const char *source_place(const Source *source, int line) {
    return source->file ? insdog->format("%s:%d", source->file, line)
                        : insdog->format("line %d of the query", line);
}

bool source_fail(const Source *source, int line, const char *message) {
    insdog->error("%s: %s", source_place(source, line), message);
    return false;
}
