/* insdog state */
#include "cli/storage.h"
#include "cli/stored_state.h"
#include "usage/learning.h"

#include <inttypes.h>
#include <string.h>

/* What was put off with some kept state. */
typedef struct PutOff {
    const Value *closers; /* in the order in which they would run */
    int64_t services, folders;
} PutOff;

static PutOff put_off_with(Arena *arena, const StoredState *stored, const KeptRow *kept) {
    ValueVec closers = {0};
    PutOff put_off = {0};
    for (size_t i = stored->debts.count; i-- > 0;) {
        const DebtRow *debt = &stored->debts.items[i].row;
        if (debt->state != DEBT_KEPT || debt->kept != kept->id)
            continue;
        put_off.services += debt->services;
        put_off.folders += stored->debts.items[i].folders;
        if (debt->closer)
            VEC_PUSH(closers, value_text(arena, debt->closer));
    }
    put_off.closers = value_finish(arena, VALUE_LIST, &closers);
    return put_off;
}

static const Value *milliseconds(Arena *arena, Micros time) {
    return value_integer(arena, time / MILLISECOND);
}

static const Value *kept_as_json(Arena *arena, const StoredState *stored, const StoredKept *held) {
    const KeptRow *row = &held->row;
    PutOff put_off = put_off_with(arena, stored, row);
    ValueVec entries = owner_entries(arena, row->owner);
    value_put(arena, &entries, "built_at_ms", milliseconds(arena, row->built_at));
    value_put(arena, &entries, "expires_at_ms",
              row->expires_at ? milliseconds(arena, row->expires_at) : value_null());
    value_put(arena, &entries, "build_ms", milliseconds(arena, row->build_time));
    value_put(arena, &entries, "closers", put_off.closers);
    value_put(arena, &entries, "services", value_integer(arena, put_off.services));
    value_put(arena, &entries, "folders", value_integer(arena, put_off.folders));
    value_put(arena, &entries, "spoiled", text_or_null(arena, row->spoiled));
    value_put(arena, &entries, "in_use", value_bool(held->user != 0));
    value_put(arena, &entries, "learnt_inputs", learnt_paths(arena, row->content));
    return value_finish(arena, VALUE_MAP, &entries);
}

static const Value *debt_as_json(Arena *arena, const StoredDebt *held) {
    const DebtRow *row = &held->row;
    ValueVec entries = owner_entries(arena, row->opener);
    value_put(arena, &entries, "closer", text_or_null(arena, row->closer));
    value_put(arena, &entries, "services", value_integer(arena, row->services));
    value_put(arena, &entries, "folders", value_integer(arena, held->folders));
    value_put(arena, &entries, "state", value_text(arena, debt_state_name(row->state)));
    value_put(arena, &entries, "reason", text_or_null(arena, row->reason));
    value_put(arena, &entries, "run", value_integer(arena, row->run));
    value_put(arena, &entries, "live", value_bool(held->is_live));
    value_put(arena, &entries, "opened_at_ms", milliseconds(arena, row->opened_at));
    return value_finish(arena, VALUE_MAP, &entries);
}

static void write_json(Invocation *invocation, const StoredState *stored) {
    Arena *arena = &invocation->arena;
    ValueVec kept = {0};
    ValueVec owed = {0};
    ValueVec answer = {0};
    for (size_t i = 0; i < stored->kept.count; i++)
        VEC_PUSH(kept, kept_as_json(arena, stored, &stored->kept.items[i]));
    for (size_t i = 0; i < stored->debts.count; i++)
        if (stored->debts.items[i].row.state != DEBT_KEPT)
            VEC_PUSH(owed, debt_as_json(arena, &stored->debts.items[i]));
    value_put(arena, &answer, "kept", value_finish(arena, VALUE_LIST, &kept));
    value_put(arena, &answer, "owed", value_finish(arena, VALUE_LIST, &owed));
    command_write_json(invocation, value_finish(arena, VALUE_MAP, &answer));
}

static DurationText time_since(Micros moment) {
    Micros now = clock_wall();
    return duration_text(now > moment ? now - moment : 0);
}

static void write_count(Terminal *out, int64_t count, const char *noun) {
    if (count)
        terminal_print(out, STYLE_PLAIN, "; %" PRId64 " %s%s", count, noun, count == 1 ? "" : "s");
}

static void write_kept(Invocation *invocation, const StoredState *stored, const StoredKept *held) {
    Terminal *out = &invocation->out;
    const KeptRow *row = &held->row;
    PutOff put_off = put_off_with(&invocation->arena, stored, row);
    Micros left = row->expires_at - clock_wall();
    terminal_print(out, STYLE_BOLD, "  %s/%s", row->owner.scenario, row->owner.scene);
    terminal_print(out, STYLE_PLAIN, "  built %s ago in %s", time_since(row->built_at).text,
                   duration_text(row->build_time).text);
    if (row->expires_at && left > 0)
        terminal_print(out, STYLE_PLAIN, "; expires in %s", duration_text(left).text);
    else if (row->expires_at)
        terminal_print(out, STYLE_YELLOW, "; expired %s ago", duration_text(-left).text);
    for (size_t i = 0; i < put_off.closers->length; i++)
        terminal_print(out, STYLE_PLAIN, "%s%s", i ? ", " : "; closed by ",
                       put_off.closers->items[i]->text);
    write_count(out, put_off.services, "service");
    write_count(out, put_off.folders, "folder");
    if (row->spoiled)
        terminal_print(out, STYLE_YELLOW, "; will not be reused: %s", row->spoiled);
    if (held->user)
        terminal_print(out, STYLE_GREEN, "; in use by a live run (pid %d)", held->user);
    const Value *learnt = learnt_paths(&invocation->arena, row->content);
    write_count(out, learnt ? learnt->length : 0, "learnt input");
    terminal_end_line(out);
    if (!learnt || command_verbosity(invocation) != VERBOSITY_VERBOSE)
        return;
    for (size_t i = 0; i < learnt->length; i++) {
        terminal_print(out, STYLE_PLAIN, "    %s", learnt->items[i]->text);
        terminal_end_line(out);
    }
}

static const char *standing_of(const StoredDebt *held) {
    switch (held->row.state) {
    case DEBT_OPENING:
        return held->is_live ? "being opened by live run" : "cut off midway in run";
    case DEBT_LEFT:
        return held->row.reason ? "its closer waits for its file, since run" : "left open by run";
    case DEBT_FAILED:
        return "its closer failed, owed since run";
    default:
        return held->is_live ? "owed by live run" : "owed by dead run";
    }
}

static void write_debt(Terminal *out, const StoredDebt *held) {
    const DebtRow *row = &held->row;
    terminal_print(out, STYLE_BOLD, "  %s/%s", row->opener.scenario, row->opener.scene);
    terminal_print(out, STYLE_PLAIN, "  opened %s ago", time_since(row->opened_at).text);
    if (row->closer)
        terminal_print(out, STYLE_PLAIN, "; closed by %s", row->closer);
    write_count(out, row->services, "service");
    write_count(out, held->folders, "folder");
    terminal_print(out, held->is_live ? STYLE_GREEN : STYLE_YELLOW, "; %s %" PRId64,
                   standing_of(held), row->run);
    if (row->reason)
        terminal_print(out, STYLE_RED, ": %.*s", (int)strcspn(row->reason, "\n"), row->reason);
    terminal_end_line(out);
}

static void write_title(Terminal *out, const char *title) {
    terminal_print(out, STYLE_PLAIN, "%s", title);
    terminal_end_line(out);
}

static void write_text(Invocation *invocation, const StoredState *stored) {
    write_title(&invocation->out, stored->kept.count ? "Kept state:" : "No state is kept.");
    for (size_t i = 0; i < stored->kept.count; i++)
        write_kept(invocation, stored, &stored->kept.items[i]);
    size_t owed = 0;
    for (size_t i = 0; i < stored->debts.count; i++) {
        if (stored->debts.items[i].row.state == DEBT_KEPT)
            continue;
        if (owed++ == 0)
            write_title(&invocation->out, "Owed clean-up:");
        write_debt(&invocation->out, &stored->debts.items[i]);
    }
    if (!owed)
        write_title(&invocation->out, "No clean-up is owed.");
}

static int show_state(Invocation *invocation, StoredState *stored) {
    if (command_wants_json(invocation))
        write_json(invocation, stored);
    else
        write_text(invocation, stored);
    return EXIT_PASSED;
}

static int state(Invocation *invocation) {
    return stored_state_use(invocation, show_state);
}

static const OptionGroup state_options = {
    "State",
    (const Option[]){{"--verbose", "-v", .help = "list the inputs that were learnt"}, {0}}};

const Command state_command = {
    .name = "state",
    .operands = "[SCENARIO]...",
    .summary = "Show kept state, and clean-up that is still owed",
    .details = SCENARIOS_HELP,
    .examples = "  insdog state\n"
                "  insdog state orders --format json\n",
    .groups = (const OptionGroup *const[]){&state_options, &scenario_options, &format_options,
                                           &store_options, &general_options, NULL},
    .run = state,
};
