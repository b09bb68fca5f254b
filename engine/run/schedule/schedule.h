/* Decides which job may start next. The scheduler knows nothing of how jobs run or end. */
#pragma once

#include "plan/plan.h"

typedef struct Schedule Schedule;

/* With `durations` (by node) the longest remaining chain starts first; with NULL, jobs start in
 * the plan's order. */
Schedule *schedule_new(const Plan *plan, size_t slots, const Micros *durations);
/* Lets `cost` outrank durations and the plan's order. Call it before the first schedule_take. */
void schedule_follow_costs(Schedule *schedule);
void schedule_free(Schedule *schedule);
/* The first node of the most urgent job that may start now, or NO_NODE. The caller must have a
 * free slot. NO_NODE while no job is running means that every job has finished. */
int32_t schedule_take(Schedule *schedule);
/* Frees the locks of a job that schedule_take gave, and readies the jobs that waited for it. */
void schedule_finish(Schedule *schedule, int32_t job);
