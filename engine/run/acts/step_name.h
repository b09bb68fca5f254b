/* Names a step for its record. */
#pragma once

#include "scenario/model/model.h"
#include "step/output/secrets.h"

/* The step's `name`, or else the start of its command or options. It is masked. */
const char *step_name_for_record(Arena *arena, const Secrets *secrets, const Step *step);
