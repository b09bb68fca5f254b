/* A run's workers. Each is started on first use and kept. A stateful plugin has one; any other has
 * one a slot, so that what it keeps warm, such as a connection, serves the next step. */
#pragma once

#include "plugin/worker.h"
#include "run/task.h"

typedef struct Post {
    struct Post *next;
    const Plugin *plugin;
    int slot;
    bool is_busy;
    bool is_manned;
    Worker worker;
} Post;

Post *crew_find_post(Run *run, const Plugin *plugin, int slot);
/* Makes sure that it has a live worker. Returns 0 or an errno value. */
int post_man(Run *run, Post *post);
/* Kills its worker, and returns the wait status. */
int post_clear(Run *run, Post *post);
/* Lets all workers exit, and kills what stays. */
void crew_dismiss(Run *run);
