#include "run/fingerprint/file_hashes.h"

#include "base/files.h"
#include "base/text.h"
#include "run/fingerprint/hash_cache.h"
#include "run/fingerprint/input_list.h"
#include "run/fingerprint/inputs.h"
#include "run/fingerprint/programs.h"
#include "step/variables/template.h"

#include <errno.h>
#include <string.h>

#define PROGRAM_KIND "file"

typedef struct FileHasher {
    Fingerprinter *fingerprinter;
    HashCache *cache;
    const StoreFiles *store;
    Programs programs;
    bool *is_listed; /* by program: `inputs` covers it */
    InputList inputs;
} FileHasher;

static FileHasher begin(Fingerprinter *fingerprinter, const Scope *variables) {
    Arena *arena = fingerprinter->arena;
    const ReuseContext *now = fingerprinter->now;
    FileHasher hasher = {.fingerprinter = fingerprinter,
                         .cache = hash_cache_new(now->state_folder),
                         .store = store_files_find(arena, now->state_folder)};
    hasher.programs = programs_find(arena, now->scenario, fingerprinter->scenes.items,
                                    fingerprinter->scenes.count, variables, hasher.store);
    hasher.is_listed = ARENA_ARRAY(arena, bool, hasher.programs.count);
    return hasher;
}

/* A forecast writes nothing. */
static void end(FileHasher *hasher) {
    if (!hasher->fingerprinter->now->lacks_exports)
        hash_cache_save(hasher->cache);
    hash_cache_free(hasher->cache);
}

static void doubt(const FileHasher *hasher, const char *kind, const char *name, int error) {
    hasher->fingerprinter->fingerprint.doubt = arena_format(
        hasher->fingerprinter->arena, "%s '%s' cannot be read: %s", kind, name, strerror(error));
}

static void add_file(const FileHasher *hasher, const char *kind, const char *name,
                     const char *path) {
    struct stat status;
    Digest digest;
    if (stat(path, &status) == 0 && hash_cache_hash(hasher->cache, path, &status, &digest))
        fingerprinter_add(hasher->fingerprinter, kind, name, digest.hex);
    else
        doubt(hasher, kind, name, errno);
}

/* Adds the plugins that define the scene or its acts; each file is read once. */
static void add_plugins(const FileHasher *hasher, const Scene *scene) {
    const Fingerprinter *fingerprinter = hasher->fingerprinter;
    for (size_t i = 0; i <= scene->step_count; i++) {
        const Act *act = i < scene->step_count ? scene->steps[i].declared : NULL;
        const Plugin *plugin = act ? act->plugin : scene->library->plugin;
        if (plugin && plugin->path &&
            !scope_get(fingerprinter->hashes,
                       arena_format(fingerprinter->arena, "plugin '%s'", plugin->path)))
            add_file(hasher, "plugin", plugin->path, plugin->path);
    }
}

static void add_input(void *context, const Input *input) {
    FileHasher *hasher = context;
    Digest digest;
    if (input->error)
        doubt(hasher, "input", input->name, input->error);
    else if (!input->status || !S_ISREG(input->status->st_mode))
        input_list_add(&hasher->inputs, input->name,
                       input->status ? "special file" : "dangling link");
    else if (hash_cache_hash(hasher->cache, input->path, input->status, &digest))
        input_list_add(&hasher->inputs, input->name, digest.hex);
    else
        doubt(hasher, "input", input->name, errno);
    for (size_t i = 0; input->status && i < hasher->programs.count; i++)
        hasher->is_listed[i] |= file_is_same(input->status, &hasher->programs.items[i].status);
}

static void add_pattern(FileHasher *hasher, const Value *written) {
    Fingerprinter *fingerprinter = hasher->fingerprinter;
    Arena *arena = fingerprinter->arena;
    const ReuseContext *now = fingerprinter->now;
    Fault fault = {0};
    const Value *pattern = template_expand_text(arena, written, now->visible, &fault);
    if (!pattern && now->lacks_exports) {
        fingerprinter->fingerprint.lacks_inputs = true;
    } else if (!pattern) {
        fingerprinter->fingerprint.doubt =
            arena_format(arena, "input '%s': %s", written->text, fault.message);
        /* This tells a forecast that no export is going to explain the pattern. */
        fingerprinter_add(fingerprinter, "undefined input", written->text, "");
    } else if (!inputs_visit(hasher->store, scene_folder(now->scenario, now->scene), pattern->text,
                             add_input, hasher)) {
        fingerprinter_warn(fingerprinter,
                           arena_format(arena, "the input '%s' of '%s' matches no file",
                                        pattern->text, now->scene->name));
    }
}

void file_hashes_add(Fingerprinter *fingerprinter) {
    Arena *arena = fingerprinter->arena;
    FileHasher hasher = begin(fingerprinter, fingerprinter->now->visible);
    for (size_t i = 0; i < fingerprinter->scenes.count; i++)
        add_plugins(&hasher, fingerprinter->scenes.items[i]);
    NameList patterns = fingerprinter->now->scene->extras->reuse->inputs;
    for (size_t i = 0; i < patterns.count; i++)
        add_pattern(&hasher, patterns.items[i]);
    const Value *inputs = input_list_finish(&hasher.inputs, arena);
    if (inputs)
        fingerprinter->hashes = scope_set(arena, fingerprinter->hashes, INPUT_LIST_ENTRY, inputs);
    const Scope **found = &fingerprinter->fingerprint.programs;
    for (size_t i = 0; i < hasher.programs.count; i++) {
        const Program *program = &hasher.programs.items[i];
        *found = scope_set(arena, *found, program->name, value_bool(hasher.is_listed[i]));
        if (!hasher.is_listed[i] && !fingerprinter->fingerprint.lacks_inputs)
            add_file(&hasher, PROGRAM_KIND, program->name, program->path);
    }
    end(&hasher);
}

/* The name in a program's subject, or NULL for any other subject. */
static const char *program_name(Arena *arena, const char *subject) {
    size_t start = strlen(PROGRAM_KIND " '");
    if (!text_starts_with(subject, PROGRAM_KIND " '") || !subject[start])
        return NULL;
    return arena_text(arena, subject + start, strlen(subject) - start - 1);
}

static const char *program_path(Arena *arena, const ReuseContext *now, const char *name) {
    return path_join(arena, scene_folder(now->scenario, now->scene), name);
}

/* Whether the scene has removed the program that the subject names, as its commands tell. */
static bool was_removed(const FileHasher *hasher, const char *subject) {
    Arena *arena = hasher->fingerprinter->arena;
    Program program = {.name = program_name(arena, subject)};
    if (!program.name)
        return false;
    program.path = program_path(arena, hasher->fingerprinter->now, program.name);
    return stat(program.path, &program.status) != 0 &&
           programs_may_build(&hasher->programs, &program);
}

/* Any other program keeps its hash from before the build, so that an edit meanwhile is seen. */
void file_hashes_add_built(Fingerprinter *fingerprinter, const Fingerprint *before,
                           const Scope *exports) {
    Arena *arena = fingerprinter->arena;
    const Scope *views[] = {fingerprinter->now->visible,
                            scope_overlay(arena, fingerprinter->now->visible, exports)};
    for (size_t view = 0; view < (exports ? COUNT_OF(views) : 1); view++) {
        FileHasher hasher = begin(fingerprinter, views[view]);
        for (size_t i = 0; view == 0 && i < before->hashes->length; i++) {
            const char *subject = value_key_at(before->hashes, i)->text;
            if (!was_removed(&hasher, subject))
                fingerprinter->hashes =
                    scope_set(arena, fingerprinter->hashes, subject, value_at(before->hashes, i));
        }
        for (size_t i = 0; i < hasher.programs.count; i++) {
            const Program *program = &hasher.programs.items[i];
            const Value *listing = scope_get(before->programs, program->name);
            if (!listing || (text_equal(listing->text, "false") &&
                             programs_may_build(&hasher.programs, program)))
                add_file(&hasher, PROGRAM_KIND, program->name, program->path);
        }
        end(&hasher);
    }
}

const Value *file_hashes_of_program(Arena *arena, const ReuseContext *now, const char *subject) {
    const char *name = program_name(arena, subject);
    if (!name)
        return NULL;
    const char *path = program_path(arena, now, name);
    HashCache *cache = hash_cache_new(now->state_folder);
    struct stat status;
    Digest digest;
    bool is_read = stat(path, &status) == 0 && S_ISREG(status.st_mode) &&
                   hash_cache_hash(cache, path, &status, &digest);
    if (!now->lacks_exports)
        hash_cache_save(cache);
    hash_cache_free(cache);
    return is_read ? value_text(arena, digest.hex) : NULL;
}
