#include "run/services/logs.h"

#include "base/files.h"
#include "process/spawn.h"
#include "step/output/excerpt.h"

#include <fcntl.h>
#include <string.h>
#include <sys/stat.h>
#include <unistd.h>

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

const char *service_log_tail(Run *run, const Watch *watch, int64_t offset) {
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
