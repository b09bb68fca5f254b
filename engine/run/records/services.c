#include "run/records/services.h"

#include "base/files.h"
#include "base/text.h"
#include "process/monitor.h"
#include "process/spawn.h"
#include "process/status.h"
#include "run/records/scene_record.h"
#include "step/output/excerpt.h"

#include <fcntl.h>
#include <string.h>
#include <sys/stat.h>
#include <sys/wait.h>
#include <unistd.h>

/* One service. It lives in the run's arena. */
typedef struct Watch {
    Resource service;
    SceneRun opener;
    const char *name; /* of the scene that started it, which may be a chain member of `opener` */
    /* The nodes that started or reused it, the latest first. */
    const struct WatchUser *users;
    int64_t kept;    /* the id of its kept state, or 0 */
    Monitor monitor; /* of its leader, or of the daemon which that left; pid 0 once it has ended */
    const void *starter; /* the plugin's step that started it, while that runs */
    bool has_held_end;   /* it ended meanwhile, with `held_status` */
    int held_status;     /* how it has ended */
    bool is_stopped;     /* a step has asked it to end */
    bool is_closing;     /* so a `stop` that finds it ended has nothing to object to */
    int64_t first_size;  /* of the log of a kept service, when this run came to use it */
} Watch;

typedef struct WatchUser {
    const struct WatchUser *earlier;
    const Node *node;
} WatchUser;

/* How long a service's log was when a scene began. */
typedef struct LogMark {
    const Watch *watch;
    const SceneRecord *record; /* NULL if the scene has started the service itself */
    int64_t offset;
} LogMark;

typedef struct Services {
    VEC(Watch *) watches;
    VEC(LogMark) marks; /* of the scenes that are running */
} Services;

enum { TAIL_BYTES = 4000, MOST_LOGS = 16 };
/* For the log masker of an earlier run, whose pid is not known. */
#define MASKER_PAUSE (10 * MILLISECOND)

static int64_t log_size(const Watch *watch) {
    struct stat status;
    return stat(watch->service.path, &status) == 0 ? status.st_size : 0;
}

/* Reads the bytes before the range too, so that a secret which reaches into it is masked. */
static void read_masked(const Run *run, const char *path, int64_t from, int64_t to, Buffer *out) {
    int64_t longest = (int64_t)secrets_longest(run->secrets);
    size_t context = (size_t)(from < longest ? from : longest);
    size_t wanted = context + (size_t)(to - from);
    Buffer text = {0};
    int log = file_open_at(AT_FDCWD, path, O_RDONLY | O_NONBLOCK, 0);
    ssize_t got = pread(log, buffer_reserve(&text, wanted), wanted, from - (int64_t)context);
    if (got > (ssize_t)context)
        secrets_mask_range(run->secrets, text.data, (size_t)got, context, (size_t)got, out);
    descriptor_close(&log);
    buffer_free(&text);
}

/* The masked end of what the log holds after `offset`, in the run's arena; NULL if that is nothing.
 */
static const char *service_log_tail(Run *run, const Watch *watch, int64_t offset) {
    if (watch->service.log_masker)
        group_let_settle(watch->service.log_masker);
    else if (watch->kept && secrets_longest(run->secrets))
        usleep(MASKER_PAUSE);
    int64_t size = log_size(watch);
    offset = offset <= size ? offset : 0; /* the log was truncated */
    int64_t from = size - offset > TAIL_BYTES ? size - TAIL_BYTES : offset;
    Buffer text = {0};
    read_masked(run, watch->service.path, from, size, &text);
    const char *tail = NULL;
    if (text.length) {
        const char *line_end = from > offset ? memchr(text.data, '\n', text.length / 2) : NULL;
        size_t cut = line_end ? (size_t)(line_end + 1 - text.data) : 0;
        tail =
            excerpt_text(&run->arena, run->secrets, text.data + cut, text.length - cut, TAIL_BYTES);
    }
    buffer_free(&text);
    return tail && from > offset ? arena_format(&run->arena, "[...]\n%s", tail) : tail;
}

void service_logs_mark(Run *run, const SceneRecord *record) {
    for (size_t i = 0; i < run->services->watches.count; i++) {
        const Watch *watch = run->services->watches.items[i];
        if (watch->monitor.pid)
            VEC_PUSH(run->services->marks, (LogMark){watch, record, log_size(watch)});
    }
}

static bool is_need(EdgeKind kind) {
    return kind == EDGE_NEEDS || kind == EDGE_GATE || kind == EDGE_FIXTURE || kind == EDGE_SEES ||
           kind == EDGE_BUILT_ON || kind == EDGE_SERVES || kind == EDGE_UNDOES;
}

/* Whether `earlier` is there for `node` though no edge may say so. */
static bool is_implied_need(const Run *run, const Node *node, const Node *earlier) {
    if (earlier->scenario != node->scenario)
        return false;
    return run->scenario_runs[node->scenario].mode == MODE_PASSTHROUGH ||
           (earlier->stage == STAGE_BEFORE_ALL && earlier->role == ROLE_HOOK) ||
           (node->test != NO_NODE && earlier->test == node->test);
}

/* By node, whether `node` needs it, directly or not. The caller frees the array. */
static bool *find_needs(const Run *run, const Node *node) {
    const Node *nodes = run->plan->nodes.items;
    bool *needed = xcalloc(run->plan->nodes.count, sizeof(bool));
    needed[node - nodes] = true;
    for (ptrdiff_t at = node - nodes; at >= 0; at--) {
        needed[at] |= is_implied_need(run, node, &nodes[at]);
        if (!needed[at])
            continue;
        if ((nodes[at].kind == NODE_BORROW || nodes[at].kind == NODE_CLOSE) &&
            nodes[at].opener != NO_NODE)
            needed[nodes[at].opener] = true;
        const Edge *edges = plan_edges(run->plan, &nodes[at]);
        for (uint32_t i = 0; i < nodes[at].edge_count; i++)
            needed[edges[i].node] |= is_need(edges[i].kind);
    }
    return needed;
}

static bool is_needed(const Run *run, const bool *needed, const Watch *watch) {
    for (const WatchUser *user = watch->users; user; user = user->earlier)
        if (needed[user->node - run->plan->nodes.items])
            return true;
    return false;
}

static bool is_mark_of(const LogMark *mark, const SceneRun *scene_run, const SceneRecord *record) {
    if (mark->record)
        return mark->record == record;
    return mark->watch->opener.node == scene_run->node &&
           mark->watch->opener.scene == scene_run->scene;
}

static const char *quote_logs(Run *run, const SceneRun *scene_run, const SceneRecord *record) {
    bool *needed = find_needs(run, scene_run->node);
    Buffer text = {0};
    for (size_t i = 0, quoted = 0; i < run->services->marks.count && quoted < MOST_LOGS; i++) {
        const LogMark *mark = &run->services->marks.items[i];
        if (!is_mark_of(mark, scene_run, record) || !is_needed(run, needed, mark->watch))
            continue;
        const char *tail = service_log_tail(run, mark->watch, mark->offset);
        if (!tail)
            continue;
        buffer_format(&text, "==> %s <==\n%s",
                      secrets_mask(run->secrets, &run->arena, mark->watch->name), tail);
        if (text.data[text.length - 1] != '\n')
            buffer_add_char(&text, '\n');
        quoted++;
    }
    free(needed);
    return text.length ? buffer_finish(&text, &run->arena) : NULL;
}

void service_logs_collect(Run *run, const SceneRun *scene_run, SceneRecord *record) {
    Services *services = run->services;
    if (record->status == STATUS_FAILED && scene_run->node && services->marks.count)
        record->service_logs = quote_logs(run, scene_run, record);
    size_t left = 0;
    for (size_t i = 0; i < services->marks.count; i++)
        if (!is_mark_of(&services->marks.items[i], scene_run, record))
            services->marks.items[left++] = services->marks.items[i];
    services->marks.count = left;
}

/* The signal of the crash that the wait status shows, directly or as a shell passes it on; or 0. */
static int service_crash_signal(int status) {
    if (status == STATUS_UNKNOWN)
        return 0;
    int number = WIFEXITED(status) ? WEXITSTATUS(status) - EXIT_SIGNAL_BASE : WTERMSIG(status);
    bool is_crash = number == SIGSEGV || number == SIGABRT || number == SIGBUS ||
                    number == SIGILL || number == SIGFPE;
    return is_crash ? number : 0;
}

static const char *describe_end(Run *run, const Watch *watch, int status) {
    Buffer text = {0};
    buffer_format(&text, "the service of '%s' ended unasked: ", watch->name);
    if (status == STATUS_UNKNOWN) {
        buffer_add_text(&text, "its status is unknown, since this run is not its parent");
    } else {
        buffer_add_text(&text, "it ");
        process_describe_end(&text, status);
        if (WIFEXITED(status) && service_crash_signal(status))
            buffer_format(&text, ", a shell's status for SIG%s",
                          signal_name(service_crash_signal(status)));
    }
    buffer_format(&text, "; its log is %s", watch->service.path);
    return secrets_mask(run->secrets, &run->arena, buffer_finish(&text, &run->arena));
}

static const char *outcome_of(int status) {
    if (status == STATUS_UNKNOWN)
        return "unknown";
    return WIFEXITED(status) ? "exited" : "signalled";
}

/* Publishes a result with the role `service`, unless the service's `on_exit` is `ignore`. `status`
 * is a wait status or STATUS_UNKNOWN. */
static void service_report_end(Run *run, const Watch *watch, int status) {
    OnExit on_exit = watch->service.on_exit;
    if (on_exit == ON_EXIT_IGNORE)
        return;
    bool fails =
        on_exit == ON_EXIT_FAIL || (on_exit == ON_EXIT_DEFAULT && service_crash_signal(status));
    const Place *place = &watch->opener.scene->place;
    StepRecord *step = ARENA_NEW(&run->arena, StepRecord);
    *step = (StepRecord){
        .act = "start",
        .status = STATUS_FAILED,
        .outcome = outcome_of(status),
        .exit_code = status != STATUS_UNKNOWN && WIFEXITED(status) ? WEXITSTATUS(status) : -1,
        .attempt = 1,
        .message = describe_end(run, watch, status),
        .file = place->source->path,
        .line = place->line,
        .out = service_log_tail(run, watch, 0)};
    record_service_end(run, &watch->opener, step, fails);
}

static Watch **find_watch(const Run *run, const Resource *service) {
    for (size_t i = 0; run->services && i < run->services->watches.count; i++)
        if (text_equal(run->services->watches.items[i]->service.group.mark, service->group.mark))
            return &run->services->watches.items[i];
    return NULL;
}

static Watch *add_watch(Run *run, const SceneRun *scene_run, const Resource *service,
                        const char *name, Monitor monitor) {
    if (!run->services)
        run->services = ARENA_NEW(&run->arena, Services);
    Watch *watch = ARENA_NEW(&run->arena, Watch);
    *watch = (Watch){.service = *service, .opener = *scene_run, .name = name, .monitor = monitor};
    VEC_PUSH(run->services->watches, watch);
    return watch;
}

static void add_user(Run *run, Watch *watch, const Node *node) {
    if (node)
        watch->users = arena_copy(&run->arena, &(WatchUser){watch->users, node}, sizeof(WatchUser));
}

void services_watch(Run *run, const SceneRun *scene_run, const Resource *service,
                    const void *starter) {
    Watch *watch = add_watch(run, scene_run, service, scene_run->scene->name,
                             monitor_of_child((pid_t)service->group.leader));
    watch->starter = starter;
    add_user(run, watch, scene_run->node);
    VEC_PUSH(run->services->marks, (LogMark){.watch = watch});
    loop_wake(run->loop); /* it may have ended already */
}

void services_watch_kept(Run *run, const SceneRun *scene_run, int64_t kept) {
    DebtRows debts = ledger_debts_of_kept(run->store, &run->arena, kept);
    for (size_t i = 0; i < debts.count; i++) {
        const DebtRow *row = &debts.items[i];
        for (const Resource *at = row->services ? journal_resources(&run->arena, row) : NULL; at;
             at = at->older) {
            if (at->is_folder)
                continue;
            Watch **known = find_watch(run, at);
            Watch *watch = known ? *known
                                 : add_watch(run, scene_run, at, row->opener.scene,
                                             monitor_open(run->loop, (pid_t)at->group.leader));
            watch->kept = kept;
            watch->first_size = known ? watch->first_size : log_size(watch);
            add_user(run, watch, scene_run->node);
        }
    }
    VEC_FREE(debts);
}

/* Whether another run, or `insdog cleanup`, has taken the service's kept state to close it. */
static bool is_given_up(Run *run, const Watch *watch) {
    if (!watch->kept)
        return false;
    DebtRows debts = ledger_debts_of_kept(run->store, &run->arena, watch->kept);
    bool is_gone = !debts.count;
    VEC_FREE(debts);
    return is_gone;
}

/* A process that exits with 0 and leaves a daemon has handed the service over to that. */
static void look(Run *run, Watch *watch) {
    int status = 0;
    while (watch->monitor.pid && monitor_has_ended(&watch->monitor, run->loop, &status)) {
        monitor_close(&watch->monitor, run->loop);
        watch->held_status = status;
        if (watch->is_stopped)
            return;
        pid_t daemon = status == 0 ? group_find_oldest(&watch->service.group) : 0;
        if (daemon) {
            watch->monitor = monitor_open(run->loop, daemon);
        } else if (watch->starter) {
            watch->has_held_end = true;
        } else if (service_crash_signal(status) || !is_given_up(run, watch)) {
            service_report_end(run, watch, status);
        }
    }
}

void services_release(Run *run, const void *starter, bool has_failed) {
    for (size_t i = 0; run->services && i < run->services->watches.count; i++) {
        Watch *watch = run->services->watches.items[i];
        if (watch->starter != starter)
            continue;
        look(run, watch);
        watch->starter = NULL;
        if (watch->has_held_end && !has_failed)
            service_report_end(run, watch, watch->held_status);
    }
}

/* A service that the last test has just brought down may need a moment to finish dying. */
static void look_last(Run *run, Watch *watch) {
    look(run, watch);
    if (watch->monitor.pid)
        group_let_settle((pid_t)watch->service.group.leader);
    look(run, watch);
    monitor_close(&watch->monitor, run->loop);
}

void services_unwatch(Run *run, const Resource *service) {
    Watch **watch = service->is_folder ? NULL : find_watch(run, service);
    if (!watch)
        return;
    look_last(run, *watch);
    *watch = VEC_POP(run->services->watches);
}

void services_expect_end(Run *run, const Debt *debt) {
    for (const Resource *resource = debt->resources; resource; resource = resource->older)
        services_unwatch(run, resource);
    for (const DebtLink *part = debt->parts; part; part = part->older)
        for (const Resource *at = part->debt->resources; at; at = at->older)
            services_unwatch(run, at);
}

static bool undoes(const Run *run, const Node *cleanup, const Node *setup) {
    const Edge *edges = plan_edges(run->plan, cleanup);
    for (uint32_t i = 0; i < cleanup->edge_count; i++)
        if (edges[i].kind == EDGE_UNDOES && &run->plan->nodes.items[edges[i].node] == setup)
            return true;
    return false;
}

static bool is_there_to_end(const Run *run, const SceneRun *scene_run, const SceneRun *opener) {
    if (!scene_run->node || !opener->node)
        return false;
    if (scene_run->role == ROLE_CLEANUP && undoes(run, scene_run->node, opener->node))
        return true;
    const ScenarioRun *scenario_run = scene_run->scenario_run;
    return scenario_run == opener->scenario_run &&
           scenario_run_closes(scenario_run, scene_run->scene, opener->scene) &&
           (scenario_run->mode == MODE_PASSTHROUGH ||
            (scene_run->role == ROLE_HOOK && scene_run->node->test == opener->node->test));
}

void services_note_scene(Run *run, const SceneRun *scene_run) {
    for (size_t i = run->services ? run->services->watches.count : 0; i-- > 0;) {
        const Watch *watch = run->services->watches.items[i];
        if (is_there_to_end(run, scene_run, &watch->opener))
            services_unwatch(run, &watch->service);
    }
}

void services_want(Run *run) {
    for (size_t i = 0; run->services && i < run->services->watches.count; i++)
        if (run->services->watches.items[i]->monitor.pid)
            monitor_want(&run->services->watches.items[i]->monitor, run->loop);
}

void services_look(Run *run) {
    for (size_t i = 0; run->services && i < run->services->watches.count; i++)
        look(run, run->services->watches.items[i]);
}

void services_finish(Run *run) {
    if (!run->services)
        return;
    for (size_t i = 0; i < run->services->watches.count; i++)
        look_last(run, run->services->watches.items[i]);
    VEC_FREE(run->services->watches);
    VEC_FREE(run->services->marks);
    run->services = NULL;
}

const Scope *services_log_sizes(Run *run) {
    const Scope *sizes = NULL;
    for (size_t i = 0; run->services && i < run->services->watches.count; i++) {
        const Watch *watch = run->services->watches.items[i];
        sizes = scope_set(&run->arena, sizes, watch->service.path,
                          value_integer(&run->arena, log_size(watch)));
    }
    return sizes;
}

/* A closer's own services are watched no longer, and those of a stored one never were. */
static Watch *watch_for_closer(Run *run, const Debt *debt, const Resource *service) {
    bool is_stored = debt->opener.scenario_run->is_restored;
    pid_t leader = (pid_t)service->group.leader;
    Monitor monitor = {.handle = NO_DESCRIPTOR};
    if (!is_stored)
        monitor = monitor_of_child(leader);
    else if (group_leader_runs(&service->group))
        monitor = monitor_open(run->loop, leader);
    Watch *watch = add_watch(run, &debt->opener, service, debt->opener.scene->name, monitor);
    watch->service.on_exit = ON_EXIT_IGNORE;
    watch->held_status = STATUS_UNKNOWN;
    watch->first_size = is_stored ? log_size(watch) : 0;
    watch->is_closing = true;
    return watch;
}

static Watch *find_by_log(Run *run, const char *log, Arena *arena, Fault *fault) {
    Watch *watch = NULL;
    for (size_t i = 0; !watch && run->services && i < run->services->watches.count; i++)
        if (text_equal(run->services->watches.items[i]->service.path, log))
            watch = run->services->watches.items[i];
    for (const Debt *debt = run->debts->newest; !watch && debt; debt = debt->older_in_run)
        for (const Resource *at = debt->resources; at; at = at->older)
            if (!at->is_folder && text_equal(at->path, log))
                watch = watch_for_closer(run, debt, at);
    if (watch)
        look(run, watch);
    else if (*log)
        fault_set(fault, arena, NULL, "the service has been closed; its log was %s", log);
    else
        fault_set(fault, arena, NULL, "that is no service; give the result `service` of start");
    return watch;
}

/* A service that was asked to end has done so once all its processes have. */
const Value *service_describe(Run *run, const char *log, const Scope *log_sizes, Arena *arena,
                              Fault *fault) {
    const Watch *watch = find_by_log(run, log, arena, fault);
    if (!watch)
        return NULL;
    bool is_running =
        watch->monitor.pid || (watch->is_stopped && group_find(&watch->service.group));
    const Value *start = scope_get(log_sizes, log);
    ValueVec state = {0};
    value_put(arena, &state, "running", value_bool(is_running));
    value_put(arena, &state, "stopped", value_bool(watch->is_stopped));
    value_put(arena, &state, "log_start", start ? start : value_integer(arena, watch->first_size));
    if (!is_running && watch->service.log_masker)
        group_let_settle(watch->service.log_masker);
    if (!is_running && watch->held_status != STATUS_UNKNOWN)
        status_put_results(arena, &state, watch->held_status);
    return value_finish(arena, VALUE_MAP, &state);
}

const Value *service_signal(Run *run, const char *log, const char *signal, Arena *arena,
                            Fault *fault) {
    Watch *watch = find_by_log(run, log, arena, fault);
    int number = signal_number(signal);
    if (watch && !number)
        fault_set(fault, arena, NULL, "there is no signal '%s'", signal);
    else if (watch && !watch->monitor.pid && !watch->is_closing)
        fault_set(fault, arena, NULL, "the service has ended already; its log is %s", log);
    if (!watch || fault->message)
        return NULL;
    watch->is_stopped = true;
    pid_t group = group_find(&watch->service.group);
    if (group || watch->monitor.pid)
        kill(group ? -group : watch->monitor.pid, number);
    return value_bool(true);
}
