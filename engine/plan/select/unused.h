/* Finds the scenes that never run, because they are no tests and nothing uses them.
 *
 *     scenes:
 *       read_post: {run: a}
 *       write_post: {run: b, closed_by: delete_post}
 *       delete_post: {run: c}
 *
 * Its closer makes write_post set-up, which nothing needs. Only write_post gets a warning, since
 * whatever mends that scene brings delete_post with it. */
#pragma once

#include "plan/draft.h"

/* The drafts' scenes must be indexed. No filter makes a scene unused, but a scene that the command
 * line names is used. */
void drafts_warn_of_unused(const Planner *planner);
