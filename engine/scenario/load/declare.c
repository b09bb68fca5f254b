#include "scenario/load/declare.h"

#include "scenario/keys/matrix.h"
#include "scenario/load/document.h"

/* Few rows of long values can be as large as too many rows. */
enum { LIMIT_ROW_BYTES = 512 << 20 };

static const SceneExtras no_extras;

typedef VEC(uint32_t) RowCounts; /* for each scene as written; 0 if it has no valid matrix */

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

static void count_scenes(Loader *loader, const Document *document, RowCounts *counts) {
    Reader reader = loader_reader(loader, document->library.source);
    const Value *scenes = document->scenes;
    for (size_t i = 0; scenes && i < scenes->length && !loader->halted; i++) {
        const Value *matrix = value_get_option(value_at(scenes, i), "matrix");
        size_t rows = matrix ? matrix_count(&reader, matrix) : 0;
        VEC_PUSH(*counts, (uint32_t)rows);
        loader->scene_count += rows ? rows : 1;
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
    else
        diagnose(context->reader.diagnostics, SEVERITY_ERROR, scene->place,
                 "the scene '%s' is defined twice; it is first defined at %s:%u:%u", name,
                 first->place.source->path, first->place.line, first->place.column);
    return !first;
}

static void declare_rows(Context *context, const Scene *written, size_t count) {
    Loader *loader = context->loader;
    Scenario *scenario = &context->loading->scenario;
    const Value *matrix = value_get_option(written->definition, "matrix");
    Buffer name = {0};
    for (size_t i = 0; i < count && !loader->halted; i++) {
        SceneExtras *extras = ARENA_NEW(loader->arena, SceneExtras);
        extras->matrix_name = written->name;
        extras->row = matrix_row(loader->arena, matrix, i);
        name.length = 0;
        matrix_write_name(&name, written->name, extras->row);
        Scene row = *written;
        row.name = arena_text(loader->arena, name.data, name.length);
        row.extras = extras;
        claim_name(context, row.name, &row);
        scenario->scenes[scenario->scene_count++] = row;
        loader->row_bytes += name.length + 2 * sizeof(Value *) * extras->row->length;
        if (loader->row_bytes > LIMIT_ROW_BYTES) {
            READER_ERROR(&context->reader, matrix, "matrix rows are past the limit of 512 MiB");
            loader->halted = true;
        }
    }
    buffer_free(&name);
}

static void declare_scene(Context *context, const Library *library, Entry entry, size_t rows) {
    Scenario *scenario = &context->loading->scenario;
    Scene scene = {.name = entry.key->text,
                   .place = place_of(library->source, entry.key),
                   .library = library,
                   .definition = entry.value,
                   .extras = &no_extras};
    name_check(&context->reader, entry.key, "scene");
    if (!claim_name(context, scene.name, &scene))
        return;
    if (rows)
        declare_rows(context, &scene, rows);
    else
        scenario->scenes[scenario->scene_count++] = scene;
}

void scenes_declare(Loader *loader, LoadingScenario *loading) {
    const Library *own = loading->scenario.library;
    RowCounts counts = {0};
    size_t before = loader->scene_count;
    for (size_t i = 0; i < own->layer_count; i++)
        count_scenes(loader, document_of(own->layers[i]), &counts);
    size_t total = loader->halted ? 0 : loader->scene_count - before;
    loading->scenario.scenes = ARENA_ARRAY(loader->arena, Scene, total);
    map_reserve(&loading->scenario.scenes_by_name, total);
    size_t next = 0;
    for (size_t i = 0; i < own->layer_count; i++) {
        const Document *document = document_of(own->layers[i]);
        const Value *scenes = document->scenes;
        Context context = loader_context(loader, loading, own->layers[i]);
        loading->incomplete |= document->lacks_include;
        for (size_t j = 0; scenes && j < scenes->length && next < counts.count && !loader->halted;
             j++) {
            if (j + MAP_LEAD < scenes->length)
                map_expect(&loading->scenario.scenes_by_name,
                           value_key_at(scenes, j + MAP_LEAD)->text);
            declare_scene(&context, own->layers[i],
                          (Entry){value_key_at(scenes, j), value_at(scenes, j)},
                          counts.items[next++]);
        }
    }
    VEC_FREE(counts);
}
