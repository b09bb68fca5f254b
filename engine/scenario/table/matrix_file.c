#include "scenario/table/matrix_file.h"

#include "scenario/table/table.h"
#include "scenario/text/parse.h"

#include <string.h>
#include <strings.h>

enum { MOST_JANSSON_BYTES = 4 << 20 };

typedef struct Format {
    const char *extension;
    char separator; /* NUL for JSON and YAML */
} Format;

static const Format *format_of(const char *name) {
    static const Format formats[] = {{".csv", ','},   {".tsv", '\t'},  {".txt", '\t'},
                                     {".json", '\0'}, {".yaml", '\0'}, {".yml", '\0'}};
    const char *extension = strrchr(name, '.');
    for (size_t i = 0; extension && i < COUNT_OF(formats); i++)
        if (strcasecmp(extension, formats[i].extension) == 0)
            return &formats[i];
    return NULL;
}

bool matrix_names_file(const Value *matrix) {
    return matrix->kind == VALUE_TEXT && format_of(matrix->text);
}

/* libyaml gives places, but it refuses JSON's surrogate pairs, so files with escapes go to Jansson.
 * A NUL is left for libyaml's reader to refuse. */
static const Value *parse_escaped_json(const Reader *reader) {
    const Source *source = reader->source;
    if (source->length > MOST_JANSSON_BYTES || !strstr(source->text, "\\u") ||
        strstr(source->text, "\\u0000"))
        return NULL;
    return parse_json(reader);
}

static const Value *parse_yaml(const Reader *reader) {
    const Value *documents = parse_documents(reader);
    if (!documents)
        return NULL;
    if (documents->length > 1)
        READER_ERROR(reader, documents->items[1], "a file of rows must be one document");
    else if (!documents->length)
        diagnose(reader->diagnostics, SEVERITY_ERROR, (Place){reader->source, 1, 1},
                 "the file has no rows");
    return documents->length == 1 ? documents->items[0] : NULL;
}

const Value *matrix_file_parse(const Reader *reader, const char *name) {
    char separator = format_of(name)->separator;
    if (separator)
        return table_parse(reader, separator);
    const Value *json = parse_escaped_json(reader);
    return json ? json : parse_yaml(reader);
}
