/* Waking a process whose processor has gone to sleep can take longer than a short step does. */
#pragma once

#include "base/clock.h"

#include <poll.h>

/* Polls without sleeping, but giving way to others, for a fraction of a millisecond. Returns
 * whether anything happened. */
bool spin_poll(struct pollfd *wishes, size_t count);
