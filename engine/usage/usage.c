#include "usage/usage.h"

static void hear_name(UseListener *listener, const char *name) {
    names_add(&((Usage *)listener)->names, name);
}

static void hear_file(UseListener *listener, const char *path, FileUse use) {
    report_use(&((Usage *)listener)->report, (ReportedUse){path, .use = use});
    usage_note_file((Usage *)listener, path, use);
}

Usage *usage_new(Project *project) {
    Usage *usage = ARENA_NEW(project->arena, Usage);
    *usage = (Usage){.listener.name = hear_name,
                     .project = project,
                     .names.arena = project->arena,
                     .scripts.arena = project->arena};
    return usage;
}

void usage_report_to(Usage *usage, UseReceiver *receiver, const Scenario *scenario,
                     const Scene *scene) {
    usage->report = (UseReport){receiver, scenario, .scene = scene};
    usage->listener.file = hear_file;
}

void usage_begin_files(Usage *usage, Micros run_began) {
    usage->files = file_uses_new(usage->project, run_began);
    usage->listener.file = hear_file;
}

Learning *usage_learning(const Usage *usage) {
    return usage ? usage->learning : NULL;
}

/* The observer knows who wrote a file, so its word on a content or an output stands. Its other
 * facts leave room for one on the content, which a check may have read unobserved. */
static void add_used_files(FileUses *files, FileFacts *facts) {
    FileFacts others = {0};
    size_t settled = 0;
    for (size_t i = 0; i < facts->count; i++) {
        FileFact fact = facts->items[i];
        if (fact.kind == FACT_CONTENT || fact.kind == FACT_OUTPUT)
            facts->items[settled++] = fact;
        else
            VEC_PUSH(others, fact);
    }
    facts->count = settled;
    file_uses_end(files, facts);
    for (size_t i = 0; i < others.count; i++)
        VEC_PUSH(*facts, others.items[i]);
    VEC_FREE(others);
}

const Value *usage_end_files(Usage *usage, bool passed, const char **gap) {
    FileUses *files = usage->files;
    FileFacts facts = {0};
    usage->files = NULL;
    usage->listener.file = usage->report.receiver ? hear_file : NULL;
    *gap = usage->learning ? learning_end(usage->learning, passed ? &facts : NULL) : NULL;
    usage->learning = NULL;
    if (passed)
        add_used_files(files, &facts);
    else
        file_uses_end(files, NULL);
    project_release(usage->project, true);
    const Value *packed = passed ? facts_pack(usage->project->arena, &facts) : NULL;
    VEC_FREE(facts);
    return packed;
}

void usage_note_file(Usage *usage, const char *path, FileUse use) {
    if (usage->files && path[0] == '/' && project_has(usage->project, path))
        file_uses_note(usage->files, path, use);
}

void usage_note_glob(Usage *usage, const char *glob) {
    if (usage->files && project_has(usage->project, glob))
        file_uses_note_glob(usage->files, glob);
}
