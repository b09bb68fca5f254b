/* A --vars-file in any of its formats. */
#include "scenario/keys/shapes.h"
#include "scenario/load/load.h"
#include "scenario/text/characters.h"
#include "scenario/text/dotenv.h"
#include "scenario/text/parse.h"
#include "scenario/text/source.h"

#include <string.h>

static bool suits_jansson(const Source *source) {
    enum { MOST_NODES = 2000000 };
    size_t nodes = 0;
    for (size_t i = 0; i < source->length; i++)
        nodes += strchr(",[{", source->text[i]) != NULL;
    return nodes <= MOST_NODES;
}

static void check_variables(const Reader *reader, const Value *vars) {
    if (vars->kind == VALUE_MAP)
        read_variables(reader, (Entry){.value = vars});
    else
        READER_ERROR(reader, vars,
                     "a file of variables must be a mapping or NAME=VALUE lines, not %s",
                     value_describe(vars));
}

/* libyaml refuses some JSON, such as surrogate pairs, but it alone gives places. So this is NULL
 * for a file that has any fault. */
static const Value *parse_faultless_json(const Reader *reader) {
    const Source *source = reader->source;
    const Value *json = suits_jansson(source) ? parse_json(reader) : NULL;
    Diagnostics unheard = {0};
    if (json)
        check_variables(
            &(Reader){.arena = reader->arena, .diagnostics = &unheard, .source = source}, json);
    bool is_faultless = unheard.error_count == 0;
    diagnostics_free(&unheard);
    return is_faultless ? json : NULL;
}

/* Such a file is usually what a failed download or an unset secret left. */
static const Value *warn_of_no_variables(const Reader *reader) {
    diagnose(reader->diagnostics, SEVERITY_WARNING, (Place){reader->source, 0, 0},
             "this file of variables is empty; write {} in it if that is meant");
    return value_collection(reader->arena, VALUE_MAP, NULL, 0);
}

static const Value *parse_dotenv(const Reader *reader) {
    size_t errors_before = reader->diagnostics->error_count;
    const Value *vars = dotenv_parse(reader);
    bool is_empty = vars && !vars->length && reader->diagnostics->error_count == errors_before;
    return is_empty ? warn_of_no_variables(reader) : vars;
}

static const Value *parse_yaml(const Reader *reader) {
    const Value *documents = parse_documents(reader);
    if (!documents)
        return NULL;
    if (documents->length > 1)
        READER_ERROR(reader, documents->items[1], "a file of variables must be one document");
    return documents->length ? documents->items[0] : warn_of_no_variables(reader);
}

const Value *vars_file_load(Arena *arena, const char *path, Diagnostics *diagnostics) {
    size_t errors_before = diagnostics->error_count;
    Source *source = source_new(arena, path, source_identity(arena, path));
    const char *problem = source_read(source, arena, path);
    if (problem) {
        diagnose(diagnostics, SEVERITY_ERROR, (Place){source, 0, 0}, "cannot read the file: %s",
                 problem);
        return NULL;
    }
    Reader reader = {.arena = arena, .diagnostics = diagnostics, .source = source};
    const Value *vars = parse_faultless_json(&reader);
    if (!vars) {
        vars = dotenv_detect(source) ? parse_dotenv(&reader) : parse_yaml(&reader);
        if (vars)
            check_variables(&reader, vars);
    }
    lookalikes_explain_errors(arena, diagnostics);
    source->text = NULL; /* such files hold passwords, so no message quotes a line */
    return diagnostics->error_count == errors_before ? vars : NULL;
}
