#include "scenario/text/source.h"

#include "base/files.h"
#include "scenario/text/characters.h"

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

static const char byte_order_mark[] = "\xEF\xBB\xBF";

/* NULL for UTF-8. Without a mark, the zero bytes of ASCII characters tell. */
static const char *wide_encoding(const unsigned char *bytes, size_t length) {
    enum { SAMPLE = 4096 };
    size_t sampled = length < SAMPLE ? length : SAMPLE;
    size_t zeroes[4] = {0};
    for (size_t i = 0; i < sampled; i++)
        zeroes[i % 4] += bytes[i] == 0;
    if (length < 2)
        return NULL;
    if (length >= 4 && zeroes[3] == sampled / 4 && zeroes[2] > sampled / 8)
        return "UTF-32LE";
    if (length >= 4 && zeroes[0] >= sampled / 4 && zeroes[1] > sampled / 8)
        return "UTF-32BE";
    if (bytes[0] + bytes[1] == 0xFF + 0xFE)
        return bytes[0] == 0xFF ? "UTF-16LE" : "UTF-16BE";
    size_t even = zeroes[0] + zeroes[2];
    size_t odd = zeroes[1] + zeroes[3];
    if (odd > sampled / 16 + 1 && odd > 4 * even)
        return "UTF-16LE";
    return even > sampled / 16 + 1 && even > 4 * odd ? "UTF-16BE" : NULL;
}

/* Sets `length` to that of the text, which ends at the first fault; false if there is one. */
static bool convert(const char *encoding, const char *bytes, size_t *length, char *text,
                    size_t room) {
    iconv_t converter = iconv_open("UTF-8", encoding);
    char *input = (char *)bytes;
    char *output = text;
    bool converted = false;
    if ((intptr_t)converter != -1) {
        converted = iconv(converter, &input, length, &output, &room) != (size_t)-1;
        iconv_close(converter);
    }
    *length = (size_t)(output - text);
    return converted;
}

/* Makes every line end an LF, and drops byte order marks at the start of any line, where joining
 * files leaves them. Returns the new length. */
static size_t normalize(char *text, size_t length) {
    if (!memchr(text, '\r', length) && !strstr(text, byte_order_mark))
        return length;
    size_t kept = 0;
    for (size_t i = 0; i < length; i++) {
        if ((!kept || text[kept - 1] == '\n') && text_starts_with(text + i, byte_order_mark))
            i += strlen(byte_order_mark) - 1;
        else if (text[i] != '\r')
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
    const char *encoding = wide_encoding((const unsigned char *)bytes, length);
    size_t room = length / 2 * 3;
    char *text = encoding ? arena_alloc(arena, room + 1) : arena_text(arena, bytes, length);
    bool is_whole = !encoding || convert(encoding, bytes, &length, text, room);
    length = normalize(text, length);
    if (!is_whole)
        return arena_format(arena,
                            "it starts as %s but is not that from line %u on; save it as UTF-8",
                            encoding, place_after((Place){source, 1, 1}, text, text + length).line);
    source->length = length;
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
