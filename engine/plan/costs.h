/* The `cost` of each job. */
#pragma once

#include "plan/plan.h"

/* By a job's first node: the sum over its scenes. NULL if no scene has a cost; the caller frees it.
 */
double *job_costs(const Plan *plan);
