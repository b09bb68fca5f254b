#include "run/fingerprint/fingerprinter.h"

#include "base/sha256.h"
#include "plan/needs.h"

/* A scene on the stack is listed once its members are; that is marked by a negative index. */
static void list_scenes(Fingerprinter *fingerprinter) {
    const Scene *scenes = fingerprinter->now->scenario->scenes;
    IndexVec pending = {0};
    IndexVec members = {0};
    Map seen = {0};
    VEC_PUSH(pending, (int32_t)(fingerprinter->now->scene - scenes));
    while (pending.count) {
        int32_t index = VEC_POP(pending);
        if (index < 0) {
            VEC_PUSH(fingerprinter->scenes, &scenes[~index]);
            continue;
        }
        void **mark = map_slot(&seen, scenes[index].name);
        if (*mark)
            continue;
        *mark = fingerprinter;
        VEC_PUSH(pending, ~index);
        scene_add_members(&scenes[index], &members);
        scene_add_callees(&scenes[index], &members);
        while (members.count)
            VEC_PUSH(pending, VEC_POP(members));
    }
    map_free(&seen);
    VEC_FREE(members);
    VEC_FREE(pending);
}

Fingerprinter fingerprinter_begin(Arena *arena, const ReuseContext *now) {
    Fingerprinter fingerprinter = {.arena = arena, .now = now, .fingerprint.context = *now};
    list_scenes(&fingerprinter);
    return fingerprinter;
}

Fingerprint fingerprinter_end(Fingerprinter *fingerprinter) {
    Arena *arena = fingerprinter->arena;
    fingerprinter->fingerprint.hashes = scope_to_map(arena, fingerprinter->hashes);
    fingerprinter->fingerprint.warnings =
        (NameList){ARENA_KEEP(arena, fingerprinter->warnings), fingerprinter->warnings.count};
    VEC_FREE(fingerprinter->warnings);
    VEC_FREE(fingerprinter->scenes);
    return fingerprinter->fingerprint;
}

void fingerprinter_add(Fingerprinter *fingerprinter, const char *kind, const char *name,
                       const char *hash) {
    Arena *arena = fingerprinter->arena;
    fingerprinter->hashes =
        scope_set(arena, fingerprinter->hashes, arena_format(arena, "%s '%s'", kind, name),
                  value_text(arena, hash));
}

void fingerprinter_add_value(Fingerprinter *fingerprinter, const char *kind, const char *name,
                             const Value *value) {
    Buffer text = {0};
    value_write_text(&text, value);
    fingerprinter_add(fingerprinter, kind, name, sha256_of(text.data, text.length).hex);
    buffer_free(&text);
}

void fingerprinter_warn(Fingerprinter *fingerprinter, const char *sentence) {
    VEC_PUSH(fingerprinter->warnings, value_text(fingerprinter->arena, sentence));
}
