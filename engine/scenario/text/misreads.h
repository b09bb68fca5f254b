/* Warnings about text that libyaml accepts but reads otherwise than YAML 1.2 does. */
#pragma once

#include "scenario/text/slips.h"

/* Of `{?foo: bar}`, `[?x]` and `&an:chor`. It looks only at the edge of the scalar. */
void misreads_check(const Reader *reader, const Written *written);
