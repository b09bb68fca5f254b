#include "run/acts/worker_pool.h"

#include "base/text.h"
#include "plugin/catalog.h"
#include "run/events.h"

#include <unistd.h>

/* For a plugin's destructors. */
#define TIME_TO_EXIT (2 * SECOND)

Post *crew_find_post(Run *run, const Plugin *plugin, int slot) {
    slot = plugin->is_stateful ? 0 : slot;
    for (Post *post = run->posts; post; post = post->next)
        if (post->slot == slot && text_equal(post->plugin->path, plugin->path))
            return post;
    Post *post = ARENA_NEW(&run->arena, Post);
    *post = (Post){.next = run->posts, .plugin = plugin, .slot = slot};
    run->posts = post;
    return post;
}

int post_clear(Run *run, Post *post) {
    pid_t leader = (pid_t)post->worker.group.leader;
    int status = worker_end(&post->worker, 0);
    int known = 0;
    if (loop_has_ended(run->loop, leader, &known))
        status = known;
    loop_untrack(run->loop, leader);
    post->is_manned = false;
    return status;
}

int post_man(Run *run, Post *post) {
    const Plugin *plugin = post->plugin;
    if (post->is_manned && !loop_has_ended(run->loop, (pid_t)post->worker.group.leader, NULL))
        return 0;
    if (post->is_manned)
        post_clear(run, post);
    if (plugin->is_stateful && post->worker.group.leader)
        events_notice(run, true, "the plugin '%s' starts anew, without the state that it held",
                      plugin->name);
    /* A debt may be older than the place where the program now is. */
    bool has_moved = plugin->is_bundled && access(plugin->path, F_OK) != 0;
    int problem =
        worker_start(&post->worker, WORKER_SERVES,
                     has_moved ? catalog_bundled_path(&run->arena, plugin->name) : plugin->path);
    if (problem)
        worker_end(&post->worker, 0);
    else
        loop_track(run->loop, (pid_t)post->worker.group.leader);
    post->is_manned = !problem;
    return problem;
}

void crew_dismiss(Run *run) {
    Micros deadline = run->halt == HALT_CLEAN_UP ? 0 : clock_monotonic() + TIME_TO_EXIT;
    /* All at once, so that one that hangs does not use up the time of the others. */
    for (Post *post = run->posts; post; post = post->next)
        if (post->is_manned && deadline)
            worker_send(&post->worker, (Message){.kind = WIRE_EXIT});
    for (Post *post = run->posts; post; post = post->next)
        if (post->is_manned)
            worker_end(&post->worker, deadline);
    run->posts = NULL;
}
