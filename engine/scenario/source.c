#include "scenario/source.h"

#include "base/files.h"
#include "scenario/reader.h"

#include <errno.h>
#include <iconv.h>
#include <limits.h>
#include <string.h>

static const char too_large[] = "it is larger than the file size limit of 64 MiB";

const char *source_identity(Arena *arena, const char *path) {
    char resolved[PATH_MAX];
    if (realpath(path, resolved))
        return arena_strdup(arena, resolved);
    return path_join(arena, realpath(".", resolved) ? resolved : "/", path);
}

Source *source_new(Arena *arena, const char *shown_path, const char *real_path) {
    Source *source = ARENA_NEW(arena, Source);
    source->path = arena_strdup(arena, shown_path);
    source->real_path = real_path;
    source->folder = path_folder(arena, real_path);
    return source;
}

static bool has_prefix(const char *bytes, size_t length, const char *prefix) {
    return length >= strlen(prefix) && memcmp(bytes, prefix, strlen(prefix)) == 0;
}

/* NULL if the bytes are not UTF-16. */
static char *from_utf16(Arena *arena, const char *bytes, size_t *length) {
    iconv_t converter = iconv_open("UTF-8", "UTF-16");
    if ((intptr_t)converter == -1)
        return NULL;
    size_t room = *length / 2 * 3;
    char *text = arena_alloc(arena, room + 1);
    char *input = (char *)bytes;
    char *output = text;
    bool converted = iconv(converter, &input, length, &output, &room) != (size_t)-1;
    iconv_close(converter);
    *length = (size_t)(output - text);
    return converted ? text : NULL;
}

/* Returns the new length. */
static size_t drop_carriage_returns(char *text, size_t length) {
    if (!memchr(text, '\r', length))
        return length;
    size_t kept = 0;
    for (size_t i = 0; i < length; i++) {
        if (text[i] != '\r')
            text[kept++] = text[i];
        else if (text[i + 1] != '\n')
            text[kept++] = '\n';
    }
    text[kept] = '\0';
    return kept;
}

const char *source_decode(Source *source, Arena *arena, const char *bytes, size_t length) {
    if (length > LIMIT_FILE_BYTES)
        return too_large;
    char *text = NULL;
    if (has_prefix(bytes, length, "\xFF\xFE") || has_prefix(bytes, length, "\xFE\xFF")) {
        text = from_utf16(arena, bytes, &length);
        if (!text)
            return "it starts as UTF-16 but is not valid UTF-16";
    } else {
        size_t mark = has_prefix(bytes, length, "\xEF\xBB\xBF") ? 3 : 0;
        length -= mark;
        text = arena_text(arena, bytes + mark, length);
    }
    source->length = drop_carriage_returns(text, length);
    source->text = text;
    return NULL;
}

const char *source_read(Source *source, Arena *arena, const char *path) {
    Buffer bytes = {0};
    const char *problem = NULL;
    if (file_read(path, LIMIT_FILE_BYTES, &bytes))
        problem = source_decode(source, arena, buffer_text(&bytes), bytes.length);
    else
        problem = errno == EFBIG ? too_large : arena_strdup(arena, strerror(errno));
    buffer_free(&bytes);
    return problem;
}
