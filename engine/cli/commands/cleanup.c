/* insdog cleanup */
#include "cli/owner_files.h"
#include "cli/storage.h"
#include "cli/stored_state.h"
#include "cli/workload.h"
#include "report/files/reporters.h"

#include <inttypes.h>

static const OptionGroup cleanup_options = {
    "Cleaning up",
    (const Option[]){
        {"--dry-run", .help = "list what would be done, and do nothing"},
        {"--forget", .help = "drop closers without running them; services and folders still go"},
        {0},
    },
};

typedef struct Chore {
    const char *action;
    Owner owner;
    const char *closer; /* or NULL */
    int64_t services, folders;
    const char *text; /* what follows "would" */
} Chore;

typedef struct Chores {
    RunIds dead_runs;
    VEC(Chore) list;
    size_t spared; /* what live runs owe or use */
} Chores;

static Chore chore_of_debt(Arena *arena, const StoredDebt *held, bool forgets) {
    const DebtRow *row = &held->row;
    Chore chore = {"close", row->opener, row->closer, row->services, held->folders, "close"};
    if (row->state == DEBT_OPENING && row->closer) {
        chore.action = "warn";
        chore.text = "name as cut off midway";
        chore.closer = NULL;
    } else if (row->closer && forgets) {
        chore.action = "forget";
        chore.text = arena_format(arena, "forget %s, the closer of", row->closer);
    } else if (row->closer) {
        chore.text = arena_format(arena, "run %s to close", row->closer);
    }
    return chore;
}

static Chores find_chores(Arena *arena, const StoredState *stored, bool forgets) {
    Chores chores = {0};
    if (stored->store)
        chores.dead_runs = ledger_dead_runs(stored->store);
    for (size_t i = stored->debts.count; i-- > 0;) {
        const StoredDebt *debt = &stored->debts.items[i];
        if (debt->is_live)
            chores.spared++;
        else
            VEC_PUSH(chores.list, chore_of_debt(arena, debt, forgets));
    }
    for (size_t i = stored->kept.count; i-- > 0;) {
        const StoredKept *kept = &stored->kept.items[i];
        if (kept->user)
            chores.spared++;
        else
            VEC_PUSH(chores.list, (Chore){.action = "discard",
                                          .owner = kept->row.owner,
                                          .text = "discard the kept state of"});
    }
    return chores;
}

static void write_chores_as_json(Invocation *invocation, const Chores *chores) {
    Arena *arena = &invocation->arena;
    ValueVec runs = {0};
    ValueVec actions = {0};
    ValueVec answer = {0};
    for (size_t i = 0; i < chores->dead_runs.count; i++)
        VEC_PUSH(runs, value_integer(arena, chores->dead_runs.items[i]));
    for (size_t i = 0; i < chores->list.count; i++) {
        const Chore *chore = &chores->list.items[i];
        ValueVec entries = owner_entries(arena, chore->owner);
        value_put(arena, &entries, "action", value_text(arena, chore->action));
        value_put(arena, &entries, "closer", text_or_null(arena, chore->closer));
        value_put(arena, &entries, "services", value_integer(arena, chore->services));
        value_put(arena, &entries, "folders", value_integer(arena, chore->folders));
        VEC_PUSH(actions, value_finish(arena, VALUE_MAP, &entries));
    }
    value_put(arena, &answer, "dead_runs", value_finish(arena, VALUE_LIST, &runs));
    value_put(arena, &answer, "actions", value_finish(arena, VALUE_LIST, &actions));
    command_write_json(invocation, value_finish(arena, VALUE_MAP, &answer));
}

static bool is_idle(const Chores *chores) {
    return !chores->list.count && !chores->dead_runs.count;
}

static void write_chores(Terminal *out, const Chores *chores) {
    for (size_t i = 0; i < chores->dead_runs.count; i++) {
        terminal_print(out, STYLE_PLAIN, "would end what dead run %" PRId64 " left running",
                       chores->dead_runs.items[i]);
        terminal_end_line(out);
    }
    for (size_t i = 0; i < chores->list.count; i++) {
        const Chore *chore = &chores->list.items[i];
        terminal_print(out, STYLE_PLAIN, "would %s %s/%s", chore->text, chore->owner.scenario,
                       chore->owner.scene);
        if (chore->services)
            terminal_print(out, STYLE_PLAIN, ", and stop its service%s",
                           chore->services == 1 ? "" : "s");
        if (chore->folders)
            terminal_print(out, STYLE_PLAIN, ", and remove its folder%s",
                           chore->folders == 1 ? "" : "s");
        terminal_end_line(out);
    }
    if (is_idle(chores)) {
        terminal_print(out, STYLE_PLAIN, "Nothing to clean up.");
        terminal_end_line(out);
    }
    if (chores->spared) {
        terminal_print(out, STYLE_PLAIN,
                       "What a live run owes or uses is left alone; 'insdog state' lists it.");
        terminal_end_line(out);
    }
}

static void write_report(void *context, const RunRecord *run, const SceneRecord *const *scenes,
                         size_t count) {
    Terminal *out = context;
    json_report(&out->pending, run, scenes, count);
}

static int do_chores(Invocation *invocation, StoredState *stored, bool forgets) {
    bool as_json = command_wants_json(invocation);
    Console console = {.out = as_json ? &invocation->err : &invocation->out,
                       .err = &invocation->err,
                       .verbosity = command_verbosity(invocation),
                       .is_cleanup = true,
                       .names_scenarios = true,
                       .cleanup_options = storage_option_words(invocation)};
    const Listener listeners[] = {
        console_listener(&console),
        {.context = &invocation->out, .run_ended = as_json ? write_report : NULL}};
    RunOptions options = {.keeps_long_output = console.verbosity == VERBOSITY_VERBOSE,
                          .arguments = invocation->words,
                          .listeners = listeners,
                          .listener_count = COUNT_OF(listeners)};
    CleanupOptions cleanup = {.forgets = forgets,
                              .selects = stored->wanted.count ? stored_state_selects : NULL,
                              .context = stored};
    Catalog catalog;
    workload_open_catalog(invocation, &catalog);
    OwnerFiles owner_files = owner_files_make(&catalog);
    options.files = &owner_files.files;
    int status = run_cleanup(stored->store, &options, &cleanup);
    owner_files_free(&owner_files);
    catalog_free(&catalog);
    return status;
}

static int clean_up(Invocation *invocation, StoredState *stored) {
    bool forgets = command_has(invocation, "--forget");
    bool is_dry = command_has(invocation, "--dry-run");
    Chores chores = find_chores(&invocation->arena, stored, forgets);
    int status = EXIT_PASSED;
    if (!is_dry && !is_idle(&chores))
        status = storage_allows_changes(invocation, stored->store)
                     ? do_chores(invocation, stored, forgets)
                     : EXIT_USAGE;
    else if (!command_wants_json(invocation))
        write_chores(&invocation->out, &chores);
    else if (is_dry)
        write_chores_as_json(invocation, &chores);
    else
        write_report(&invocation->out, &(RunRecord){.status = "passed"}, NULL, 0);
    VEC_FREE(chores.dead_runs);
    VEC_FREE(chores.list);
    return status;
}

static int cleanup(Invocation *invocation) {
    return stored_state_use(invocation, clean_up);
}

const Command cleanup_command = {
    .name = "cleanup",
    .operands = "[SCENARIO]...",
    .summary = "Close kept state, and finish the clean-up that is owed",
    .details = SCENARIOS_HELP
    "What a live run owes or uses is left alone.\n"
    "\nExit status: 0 nothing failed, 1 a closer failed, 2 bad usage or store.\n",
    .examples = "  insdog cleanup\n"
                "  insdog cleanup --dry-run\n"
                "  insdog cleanup orders.yaml --forget\n",
    .groups =
        (const OptionGroup *const[]){&scenario_options, &cleanup_options, &format_options,
                                     &verbosity_options, &store_options, &general_options, NULL},
    .run = cleanup,
};
