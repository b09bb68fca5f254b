/* Judges and records the end of a service that nobody asked to end. */
#pragma once

#include "run/services/state.h"

/* The signal of the crash that the wait status shows, directly or as a shell passes it on; or 0. */
int service_crash_signal(int status);
/* Publishes a result with the role `service`, unless the service's `on_exit` is `ignore`. `status`
 * is a wait status or STATUS_UNKNOWN. */
void service_report_end(Run *run, const Watch *watch, int status);
