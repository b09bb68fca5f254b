#include "scenario/load/declare.h"

#include "scenario/keys/shapes.h"
#include "scenario/load/document.h"
#include "scenario/load/plugins.h"
#include "scenario/table/matrix_file.h"
#include "scenario/text/reader.h"

#include <string.h>

/* A lone scalar is an axis of one value. */
static size_t axis_length(const Value *axis) {
    return axis->kind == VALUE_LIST ? axis->length : 1;
}

static size_t count_combinations(const Reader *reader, const Value *matrix) {
    size_t count = 1;
    read_variables(reader, (Entry){.value = matrix});
    for (size_t i = 0; i < matrix->length; i++) {
        const Value *axis = value_at(matrix, i);
        if (axis->kind == VALUE_MAP || axis->length == 0) {
            READER_ERROR(reader, axis, "'%s' in a matrix must be a list of at least one value",
                         value_key_at(matrix, i)->text);
            count = 0;
        }
        count *= axis_length(axis);
        if (count > LIMIT_SCENES)
            count = LIMIT_SCENES + 1;
    }
    return count;
}

static size_t count_listed_rows(const Reader *reader, const Value *matrix) {
    size_t count = matrix->length;
    for (size_t i = 0; i < matrix->length; i++) {
        const Value *row = matrix->items[i];
        if (row->kind == VALUE_MAP && row->length > 0) {
            read_variables(reader, (Entry){.value = row});
        } else {
            READER_ERROR(reader, row, "a matrix row must be a mapping of at least one variable");
            count = 0;
        }
    }
    return count;
}

/* Checks the matrix and counts its rows without making them; the count stops just past
 * LIMIT_SCENES. 0 after reporting an error. */
static size_t matrix_count(const Reader *reader, const Value *matrix) {
    if (matrix->length == 0) {
        READER_ERROR(reader, matrix, "'matrix' is empty");
        return 0;
    }
    if (value_is_scalar(matrix)) {
        READER_ERROR(reader, matrix,
                     "'matrix' must be a mapping of lists or a list of rows, or name a "
                     ".csv, .tsv, .json or .yaml file of them");
        return 0;
    }
    return matrix->kind == VALUE_MAP ? count_combinations(reader, matrix)
                                     : count_listed_rows(reader, matrix);
}

/* One row's variables. The first key varies slowest. */
static const Value *matrix_row(Arena *arena, const Value *matrix, size_t index) {
    if (matrix->kind == VALUE_LIST)
        return matrix->items[index];
    const Value **items = ARENA_ARRAY(arena, const Value *, 2 * (size_t)matrix->length);
    for (size_t i = matrix->length; i-- > 0;) {
        const Value *axis = value_at(matrix, i);
        items[2 * i] = value_key_at(matrix, i);
        items[2 * i + 1] = axis->kind == VALUE_LIST ? axis->items[index % axis->length] : axis;
        index /= axis_length(axis);
    }
    Value *row = arena_copy(arena, matrix, sizeof(Value));
    row->items = items;
    return row;
}

/* The row as a template that expands to the row itself. */
static const Value *matrix_escape(Arena *arena, const Value *value) {
    if (value_is_scalar(value)) {
        if (!strstr(value->text, "${"))
            return value;
        Buffer text = {0};
        for (const char *at = value->text; *at; at++) {
            if (text_starts_with(at, "${"))
                buffer_add_char(&text, '$');
            buffer_add_char(&text, *at);
        }
        const Value *escaped = value_bytes(arena, text.data, text.length);
        buffer_free(&text);
        return escaped;
    }
    size_t count = value_slot_count(value);
    const Value **items = NULL;
    for (size_t i = 0; i < count; i++) {
        const Value *item = matrix_escape(arena, value->items[i]);
        if (item != value->items[i] && !items)
            items = arena_copy(arena, value->items, count * sizeof(const Value *));
        if (items)
            items[i] = item;
    }
    return items ? value_collection(arena, value->kind, items, count) : value;
}

/* Warns of each axis that is one `${name}` which may be a list in the library's scenario. */
static void matrix_warn_of_lists(const Reader *reader, const Value *matrix,
                                 const Library *library) {
    for (size_t i = 0; matrix->kind == VALUE_MAP && i < matrix->length; i++) {
        const Value *axis = value_at(matrix, i);
        if (axis->kind != VALUE_TEXT || !text_starts_with(axis->text, "${") ||
            text_starts_with(axis->text, "${env.") ||
            strchr(axis->text, '}') != axis->text + axis->length - 1)
            continue;
        const char *name = arena_text(reader->arena, axis->text + 2, axis->length - 3);
        const Value *known = NULL;
        for (size_t layer = library->layer_count; layer-- > 0 && !known;)
            known = value_get(library->layers[layer]->vars, name);
        if (!known || known->kind == VALUE_LIST)
            READER_WARNING(reader, axis,
                           "%s makes one matrix row, even if it is a list; list the values here or "
                           "in a file, or write [\"%s\"] if one row is meant",
                           axis->text, axis->text);
    }
}

/* The variables of the row that are among `names`, in that order, or the whole row if there are no
 * names. NULL after reporting that the row lacks one. */
static const Value *matrix_row_part(const Reader *reader, const Value *row, NameList names) {
    if (!names.count)
        return row;
    const Value **items = ARENA_ARRAY(reader->arena, const Value *, 2 * (size_t)names.count);
    for (size_t i = 0; i < names.count; i++) {
        items[2 * i] = names.items[i];
        items[2 * i + 1] = value_get(row, names.items[i]->text);
        if (!items[2 * i + 1]) {
            READER_ERROR(reader, names.items[i],
                         "a row of the matrix has no variable '%s' to be named by",
                         names.items[i]->text);
            return NULL;
        }
    }
    return value_collection(reader->arena, VALUE_MAP, items, 2 * (size_t)names.count);
}

/* Control characters are spelt out, since no scene's name has any. */
static void write_visibly(Buffer *out, const Value *value) {
    if (!value_is_scalar(value)) {
        value_write_text(out, value);
        return;
    }
    for (const char *at = value->text; *at; at++) {
        if ((unsigned char)*at < ' ' || *at == '\x7F')
            buffer_format(out, "\\x%02x", (unsigned)*at);
        else if (*at == '\xC2' && (unsigned char)at[1] < 0xA0 && at[1])
            buffer_format(out, "\\x%02x", (unsigned char)*++at);
        else
            buffer_add_char(out, *at);
    }
}

/* Adds `scene[x=a,y=c]`. */
static void matrix_write_name(Buffer *out, const char *scene, const Value *row) {
    buffer_add_text(out, scene);
    for (size_t i = 0; i < row->length; i++) {
        buffer_add_char(out, i ? ',' : '[');
        write_visibly(out, value_key_at(row, i));
        buffer_add_char(out, '=');
        write_visibly(out, value_at(row, i));
    }
    buffer_add_char(out, ']');
}

/* Few rows of long values can be as large as too many rows. */
enum { LIMIT_ROW_BYTES = 512 << 20 };

static const SceneExtras no_extras;

typedef struct Matrix {
    const Value *value; /* as written in the scene, or in the file that it names */
    uint32_t row_count; /* 0 if the scene has no valid matrix */
    bool is_from_file;
} Matrix;

typedef VEC(Matrix) Matrices; /* one for each scene as written */

void name_check(const Reader *reader, const Value *name, const char *owner) {
    if (name->length == 0)
        READER_ERROR(reader, name, "a %s's name must not be empty", owner);
    for (const unsigned char *at = (const unsigned char *)name->text; *at; at++) {
        if (*at < ' ' || *at == 0x7F || (*at == 0xC2 && at[1] < 0xA0)) {
            READER_ERROR(reader, name, "a %s's name must not contain control characters", owner);
            return;
        }
    }
}

/* A file is parsed and checked once, however many scenes name it. */
static Matrix read_matrix_file(Loader *loader, const Reader *reader, const Value *name) {
    File *file = file_open_beside(loader, reader->source, name->text);
    if (file->problem) {
        READER_ERROR(reader, name, "cannot read the matrix '%s': %s", name->text, file->problem);
    } else if (!file->is_matrix) {
        Reader own = loader_reader(loader, file->source);
        file->is_matrix = true;
        file->matrix = matrix_file_parse(&own, name->text);
        file->row_count = file->matrix ? matrix_count(&own, file->matrix) : 0;
    }
    return (Matrix){file->matrix, (uint32_t)file->row_count, true};
}

static Matrix read_matrix(Loader *loader, const Reader *reader, const Value *scene) {
    const Value *written = value_get_option(scene, "matrix");
    if (!written)
        return (Matrix){0};
    if (matrix_names_file(written))
        return read_matrix_file(loader, reader, written);
    return (Matrix){written, (uint32_t)matrix_count(reader, written), false};
}

static void count_scenes(Loader *loader, const Document *document, Matrices *matrices) {
    Reader reader = loader_reader(loader, document->library.source);
    const Value *scenes = document->scenes;
    for (size_t i = 0; scenes && i < scenes->length && !loader->halted; i++) {
        Matrix matrix = read_matrix(loader, &reader, value_at(scenes, i));
        VEC_PUSH(*matrices, matrix);
        loader->scene_count += matrix.row_count ? matrix.row_count : 1;
        if (loader->scene_count > LIMIT_SCENES) {
            READER_ERROR(&reader, value_key_at(scenes, i),
                         "more than the limit of 1,000,000 scenes, matrix rows counted");
            loader->halted = true;
        }
    }
}

/* Makes `name` mean the next scene to be added. False if the name is taken. */
static bool claim_name(Context *context, const char *name, const Scene *scene) {
    Scenario *scenario = &context->loading->scenario;
    void **slot = map_slot(&scenario->scenes_by_name, name);
    const Scene *first = *slot;
    if (!first)
        *slot = &scenario->scenes[scenario->scene_count];
    else if (first->place.source == scene->place.source && first->definition == scene->definition &&
             first->extras->row)
        diagnose(context->reader.diagnostics, SEVERITY_ERROR, scene->place,
                 "duplicate matrix row '%s'", name);
    else if (first->library->plugin)
        diagnose(context->reader.diagnostics, SEVERITY_ERROR, scene->place,
                 "the scene '%s' is defined twice; it is first defined by the plugin '%s' (%s)",
                 name, first->library->plugin->name, first->library->plugin->path);
    else
        diagnose(context->reader.diagnostics, SEVERITY_ERROR, scene->place,
                 "the scene '%s' is defined twice; it is first defined at %s:%u:%u", name,
                 first->place.source->path, first->place.line, first->place.column);
    return !first;
}

/* Rows of a file may repeat, or differ only in what a name cannot show. `uses` counts by name. */
static void number_repeat(Arena *arena, Map *uses, Buffer *name) {
    void **slot = map_slot(uses, arena_text(arena, name->data, name->length));
    size_t count = (size_t)(intptr_t)*slot + 1;
    *slot = map_number(count);
    if (count > 1)
        buffer_format(name, "#%zu", count);
}

/* The scene's `named_by`, which is absent if a plugin has an act of that name. */
static Entry find_named_by(const Context *context, const Scene *scene) {
    static const char key[] = "named_by";
    const Value *value = value_get_option(scene->definition, key);
    if (!value || scenario_has_act(context->loading, key))
        return (Entry){0};
    return (Entry){value_text(context->reader.arena, key), value};
}

static void declare_rows(Context *context, const Scene *written, Matrix matrix) {
    Loader *loader = context->loader;
    Scenario *scenario = &context->loading->scenario;
    Buffer name = {0};
    Map uses = {0};
    Arena scratch = {0};
    NameList shown = read_variable_names(&context->reader, find_named_by(context, written));
    if (!matrix.is_from_file)
        matrix_warn_of_lists(&context->reader, matrix.value, scenario->library);
    for (size_t i = 0; i < matrix.row_count && !loader->halted; i++) {
        SceneExtras *extras = ARENA_NEW(loader->arena, SceneExtras);
        extras->matrix_name = written->name;
        extras->row = matrix_row(loader->arena, matrix.value, i);
        name.length = 0;
        const Value *part = matrix_row_part(&context->reader, extras->row, shown);
        if (!part)
            shown.count = 0; /* The error is reported once, and whole rows name the rest. */
        matrix_write_name(&name, written->name, part ? part : extras->row);
        if (matrix.is_from_file) {
            number_repeat(&scratch, &uses, &name);
            extras->row = matrix_escape(loader->arena, extras->row);
        }
        Scene row = *written;
        row.name = arena_text(loader->arena, name.data, name.length);
        row.extras = extras;
        claim_name(context, row.name, &row);
        scenario->scenes[scenario->scene_count++] = row;
        loader->row_bytes += name.length + 2 * sizeof(Value *) * extras->row->length;
        if (loader->row_bytes > LIMIT_ROW_BYTES) {
            READER_ERROR(&context->reader, value_get_option(written->definition, "matrix"),
                         "matrix rows are past the limit of 512 MiB");
            loader->halted = true;
        }
    }
    buffer_free(&name);
    map_free(&uses);
    arena_free(&scratch);
}

static void declare_scene(Context *context, const Library *library, Entry entry, Matrix matrix) {
    Scenario *scenario = &context->loading->scenario;
    Scene scene = {.name = entry.key->text,
                   .place = place_of(library->source, entry.key),
                   .library = library,
                   .definition = entry.value,
                   .extras = &no_extras};
    name_check(&context->reader, entry.key, "scene");
    if (!claim_name(context, scene.name, &scene))
        return;
    if (matrix.row_count)
        declare_rows(context, &scene, matrix);
    else
        scenario->scenes[scenario->scene_count++] = scene;
}

static bool is_defined_elsewhere(const Library *own, const Document *document, const char *name) {
    for (size_t i = 0; i < own->layer_count; i++) {
        const Document *other = document_of(own->layers[i]);
        if (other != document && other->scenes && value_get(other->scenes, name))
            return true;
    }
    return false;
}

/* A bundled library lists in `x-optional` the scenes that it gained after its release. If the
 * scenario has one of those names, they are all left out, so that none refers to a user's scene.
 * Returns the names to leave out, or NULL. */
static const Value *displaced_scenes(const Library *own, const Document *document) {
    if (!document->file->bundled || !document->scenes)
        return NULL;
    const Value *root = document->file->roots->items[document->library.document];
    const Value *names = value_get(root, "x-optional");
    for (size_t i = 0; names && i < names->length; i++)
        if (is_defined_elsewhere(own, document, names->items[i]->text))
            return names;
    return NULL;
}

static bool is_listed(const Value *names, const char *name) {
    for (size_t i = 0; names && i < names->length; i++)
        if (text_equal(names->items[i]->text, name))
            return true;
    return false;
}

void scenes_declare(Loader *loader, LoadingScenario *loading) {
    const Library *own = loading->scenario.library;
    Matrices matrices = {0};
    size_t before = loader->scene_count;
    for (size_t i = 0; i < own->layer_count; i++)
        count_scenes(loader, document_of(own->layers[i]), &matrices);
    size_t total = loader->halted ? 0 : loader->scene_count - before;
    loading->scenario.scenes = ARENA_ARRAY(loader->arena, Scene, total);
    map_reserve(&loading->scenario.scenes_by_name, total);
    size_t next = 0;
    for (size_t i = 0; i < own->layer_count; i++) {
        const Document *document = document_of(own->layers[i]);
        const Value *scenes = document->scenes;
        Context context = loader_context(loader, loading, own->layers[i]);
        const Value *displaced = displaced_scenes(own, document);
        loading->incomplete |= document->lacks_include;
        for (size_t j = 0; scenes && j < scenes->length && next < matrices.count && !loader->halted;
             j++) {
            if (j + MAP_LEAD < scenes->length)
                map_expect(&loading->scenario.scenes_by_name,
                           value_key_at(scenes, j + MAP_LEAD)->text);
            Entry entry = {value_key_at(scenes, j), value_at(scenes, j)};
            if (!is_listed(displaced, entry.key->text))
                declare_scene(&context, own->layers[i], entry, matrices.items[next]);
            next++;
        }
    }
    VEC_FREE(matrices);
}
