#include "usage/usage.h"

static void hear_name(UseListener *listener, const char *name) {
    names_add(&((Usage *)listener)->names, name);
}

static void hear_file(UseListener *listener, const char *path, FileUse use) {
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

void usage_begin_files(Usage *usage, Micros run_began) {
    usage->files = file_uses_new(usage->project, run_began);
    usage->listener.file = hear_file;
}

const Value *usage_end_files(Usage *usage, bool passed) {
    FileUses *files = usage->files;
    FileFacts facts = {0};
    usage->files = NULL;
    usage->listener.file = NULL;
    file_uses_end(files, passed ? &facts : NULL);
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
