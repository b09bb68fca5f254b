#include "run/reuse/kept.h"

#include "base/text.h"
#include "base/users.h"
#include "run/open/debt.h"
#include "usage/changes.h"

#include <string.h>
#include <unistd.h>

const Value *kept_content(Arena *arena, const Secrets *secrets, Build build) {
    ValueVec entries = {0};
    const Value *exported = scope_to_map(arena, build.exports);
    origin_put(arena, &entries, build.origin);
    value_put(arena, &entries, "facts", fingerprint_with_values(*build.fingerprint, build.names));
    value_put(arena, &entries, "names", names_pack(arena, build.names));
    value_put(arena, &entries, "files", build.files);
    value_put(arena, &entries, "exports", exported);
    value_put(arena, &entries, "secrets", secrets_list_in(secrets, arena, exported));
    value_put(arena, &entries, BUILT_ON_KEY, scope_to_map(arena, build.built_on));
    value_put(arena, &entries, LEARNT_KEY, build.learnt);
    return value_finish(arena, VALUE_MAP, &entries);
}

const Value *kept_files(const KeptRow *kept) {
    return value_get(kept->content, "files");
}

void kept_replace_files(Store *store, Arena *arena, const KeptRow *kept, const Value *files) {
    const Scope *content = scope_set_all(arena, NULL, kept->content);
    ledger_rewrite_kept(store, kept->id,
                        scope_to_map(arena, scope_set(arena, content, "files", files)));
}

static const Value *part_of(const KeptRow *kept, const char *name) {
    const Value *part = value_get(kept->content, name);
    return part && part->kind == VALUE_MAP ? part : NULL;
}

const Scope *kept_exports(Arena *arena, const KeptRow *kept) {
    return scope_set_all(arena, NULL, part_of(kept, "exports"));
}

void kept_restore_secrets(const KeptRow *kept, Secrets *secrets) {
    secrets_add(secrets, value_get(kept->content, "secrets"));
}

const Scope *kept_built_on(Arena *arena, const KeptRow *kept) {
    return scope_set(arena, scope_set_all(arena, NULL, part_of(kept, BUILT_ON_KEY)),
                     instance_key(arena, kept->owner), value_integer(arena, kept->id));
}

/* The present hashes, for the names that the kept state's build used. */
static const Value *hash_again(const KeptRow *kept, const Fingerprint *fingerprint) {
    NameSet names = names_unpack(fingerprint->project->arena, value_get(kept->content, "names"));
    return fingerprint_with_values(*fingerprint, &names);
}

bool kept_awaits_exports(const KeptRow *kept, const Fingerprint *fingerprint) {
    return fingerprint_awaits_exports(fingerprint, part_of(kept, "facts"),
                                      hash_again(kept, fingerprint));
}

static const char *find_rebuilt_dependency(Arena *arena, const KeptRow *kept,
                                           const Scope *built_on) {
    const Value *now = scope_to_map(arena, built_on);
    const Scope *then = scope_set_all(arena, NULL, part_of(kept, BUILT_ON_KEY));
    for (size_t i = 0; i < now->length; i++) {
        const char *key = value_key_at(now, i)->text;
        const Value *id = scope_get(then, key);
        const char *scene = strrchr(key, '\n');
        if (built_on_is_unkept(value_at(now, i)))
            continue;
        if (!id || !value_is_scalar(id) || !value_is_scalar(value_at(now, i)) ||
            !text_equal(id->text, value_at(now, i)->text))
            return arena_format(arena, "'%s', which it depends on, was prepared anew",
                                scene ? scene + 1 : key);
    }
    return NULL;
}

static const char *find_lost_resource(Arena *arena, Store *store, const KeptRow *kept) {
    DebtRows debts = ledger_debts_of_kept(store, arena, kept->id);
    const char *loss = NULL;
    for (size_t i = 0; i < debts.count && !loss; i++) {
        const DebtRow *debt = &debts.items[i];
        if (!debt->content)
            loss = "its record is damaged";
        for (const Resource *at = journal_resources(arena, debt); at && !loss; at = at->older)
            if (at->is_folder &&
                (access(at->path, F_OK) != 0 || folder_was_usurped(at->path, kept->built_at)))
                loss = arena_format(arena, "the folder %s of '%s' is gone", at->path,
                                    debt->opener.scene);
            else if (!at->is_folder && !group_leader_runs(&at->group))
                loss =
                    arena_format(arena, "the service of '%s' is no longer running; its log is %s",
                                 debt->opener.scene, at->path);
    }
    VEC_FREE(debts);
    return loss;
}

const char *kept_find_staleness(Store *store, const KeptRow *kept, const Fingerprint *fingerprint) {
    const ReuseContext *now = &fingerprint->context;
    Arena *arena = fingerprint->project->arena;
    Micros ttl = now->scene->extras->reuse->ttl;
    Micros age = clock_wall() - kept->built_at;
    if (!part_of(kept, "facts") || !part_of(kept, "exports") || !part_of(kept, BUILT_ON_KEY))
        return "its record is damaged";
    if (kept->spoiled || fingerprint->doubt)
        return kept->spoiled ? kept->spoiled : fingerprint->doubt;
    if (!kept_files(kept))
        return "an older insdog kept it, and did not record all that it used";
    const char *cause =
        fingerprint_changes(fingerprint, part_of(kept, "facts"), hash_again(kept, fingerprint));
    if (!cause && now->scene->extras->reuse->learns_inputs && !part_of(kept, LEARNT_KEY))
        cause = "its inputs were not learnt";
    cause = cause ? cause : facts_find_changes(fingerprint->project, kept_files(kept));
    if (!cause && ttl && age > ttl)
        cause = arena_format(arena, "its ttl of %s has passed", duration_text(ttl).text);
    if (!cause && ttl && age < -SECOND)
        cause = "the clock was set back, so its ttl cannot be judged";
    cause = cause ? cause : find_rebuilt_dependency(arena, kept, now->built_on);
    return cause ? cause : find_lost_resource(arena, store, kept);
}
