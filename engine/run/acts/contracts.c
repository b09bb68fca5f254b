#include "run/acts/contracts.h"

#include "base/coverage.h"
#include "base/files.h"
#include "base/text.h"
#include "base/uses.h"
#include "scenario/model/act.h"
#include "scenario/text/source.h"

typedef struct Contract {
    const char *path; /* the real one */
    OpenApi api;
    struct Contract *next;
} Contract;

/* A document with a problem is not kept, since a later step may write it. */
static OpenApi *find_document(Run *run, Arena *arena, const char *folder, const char *file,
                              Buffer *why) {
    const char *path = source_identity(arena, path_join(arena, folder, file));
    Contract **link = &run->acts->contracts;
    while (*link && !text_equal((*link)->path, path))
        link = &(*link)->next;
    if (!*link) {
        Contract read = {arena_strdup(&run->arena, path), openapi_read(folder, file), NULL};
        if (read.api.problem) {
            buffer_add_text(why, read.api.problem);
            openapi_free(&read.api);
            return NULL;
        }
        *link = arena_copy(&run->arena, &read, sizeof read);
    }
    const Resolver *resolver = (*link)->api.resolver;
    for (size_t i = 0; i < resolver->read.count; i++)
        uses_note_file(resolver->read.items[i].path, FILE_IS_READ);
    return &(*link)->api;
}

ContractOutcome contracts_judge(Run *run, StepAttempt *attempt, const Value *options,
                                const Value *response, const char **message) {
    Arena *arena = &attempt->arena;
    const Value *file = value_get(options, OPENAPI_OPTION);
    if (value_is_blank(file))
        return CONTRACT_KEPT;
    if (!value_is_scalar(file)) {
        *message = "'" OPENAPI_OPTION "' must name a file";
        return CONTRACT_UNDECIDED;
    }
    const char *way = value_get_text(options, OPENAPI_FOLDER_OPTION);
    const char *folder = path_join(arena, scene_run_folder(attempt->scene_run), way ? way : ".");
    Buffer why = {0};
    OpenApi *api = find_document(run, arena, folder, file->text, &why);
    ContractOutcome outcome = api ? contract_judge(arena, api, response, &why) : CONTRACT_UNDECIDED;
    const char *verb = outcome == CONTRACT_BROKEN ? "the response breaks" : "cannot judge by";
    *message = arena_format(arena, "%s %s: %s", verb, file->text, buffer_finish(&why, arena));
    return outcome;
}

const char *contracts_finish(Run *run) {
    Arena *arena = &run->arena;
    Coverage coverage = {.arena = arena};
    for (Contract *contract = run->acts->contracts; contract; contract = contract->next) {
        const char *document = secrets_mask(
            run->secrets, arena, path_between(arena, source_identity(arena, "."), contract->path));
        for (size_t i = 0; i < contract->api.operations.count; i++) {
            const ApiOperation *operation = &contract->api.operations.items[i];
            const char *name = arena_format(arena, "%s %s", operation->method, operation->path);
            coverage_add(&coverage, document, secrets_mask(run->secrets, arena, name),
                         operation->is_reached);
        }
        openapi_free(&contract->api);
    }
    return coverage_finish(&coverage);
}
