#include "cli/shard/shard.h"

#include "base/text.h"
#include "cli/shard/auto.h"
#include "cli/shard/stores.h"
#include "cli/shard/timings.h"
#include "cli/storage.h"
#include "cli/workload.h"

#include <ctype.h>

const OptionGroup shard_options = {
    "Across machines",
    (const Option[]){
        {"--shard", .value = "I/N", .help = "take part I of N; auto asks Slurm or the CI service"},
        {"--timings", .value = "FILE", .help = "balance the shards by this JSON report"},
        {0},
    },
};

/* Reads a number from 1 that `end` follows, and moves past both. */
static bool read_part(const char **text, char end, int32_t *number) {
    char *rest = NULL;
    long long value = strtoll(*text, &rest, 10);
    if (!isdigit((unsigned char)**text) || *rest != end || value < 1 || value > INT32_MAX)
        return false;
    *number = (int32_t)value;
    *text = rest + 1;
    return true;
}

bool shard_parse(const char *text, Shard *shard) {
    return read_part(&text, '/', &shard->index) && read_part(&text, '\0', &shard->count) &&
           shard->index <= shard->count;
}

static void imply(Invocation *call, const OptionGroup *group, const char *name, const char *value) {
    size_t length = 0;
    const Option *option = option_find((const OptionGroup *const[]){group, NULL}, name, &length);
    VEC_PUSH(call->arguments.options, (Given){option, value});
}

static void imply_options(Invocation *call, Shard shard) {
    const char *inherited = getenv("INSDOG_STATE_DIR");
    imply(call, &setting_options, "--allow-empty", NULL);
    if (arguments_find(&call->arguments, "--state-dir") || (inherited && *inherited))
        return;
    const char *folder = shard_store_folder(call, shard);
    if (folder) {
        imply(call, &store_options, "--state-dir", folder);
        call->store_is_implied = true;
    }
}

bool shard_read(Invocation *call, Shard *shard, Timings *timings) {
    const char *given = arguments_value(&call->arguments, "--shard");
    const char *report = arguments_value(&call->arguments, "--timings");
    if (!given)
        return !report || command_fail(call, "--timings balances shards, so it needs --shard");
    if (arguments_find(&call->arguments, "--rerun-failed"))
        return command_fail(call, "--rerun-failed cannot go with --shard: each machine's store "
                                  "would give another split");
    if (text_equal(given, "auto")) {
        if (!shard_detect(call, shard))
            return false;
    } else if (!shard_parse(given, shard)) {
        return command_fail(call, "--shard takes I/N with I from 1 to N, or auto, not '%s'", given);
    }
    if (report && !timings_read(call, report, timings, shard))
        return false;
    imply_options(call, *shard);
    return true;
}

void shard_note_locks(Invocation *call, const Plan *plan) {
    for (size_t i = 0; i < plan->nodes.count; i++) {
        const Node *node = &plan->nodes.items[i];
        if (node->kind != NODE_SCENE || !plan_scene(plan, node)->extras->locks.count)
            continue;
        terminal_announce(&call->err, STYLE_PLAIN, "note",
                          arena_format(&call->arena,
                                       "a resource_lock holds within one machine only, and one "
                                       "shard: others may use '%s' at the same time",
                                       plan_scene(plan, node)->extras->locks.items[0]->text));
        return;
    }
}
