/* A service writes to a file, not to insdog, so that it can outlive the run. Where there are
 * secrets it writes through a log masker: a small process that masks them and ends with the
 * service. */
#pragma once

#include "step/output/secrets.h"

#include <sys/types.h>

/* Creates the file, and returns the descriptor that the service writes to, or NO_DESCRIPTOR with
 * errno. `*log_masker` becomes the masker's pid if one is started. */
int service_log_open(const char *path, const Secrets *secrets, pid_t *log_masker);
/* Masks a finished log, or any other text file, for secrets that became known after it began. */
void service_log_mask(const char *path, const Secrets *secrets);

/* The program starts itself with this first argument to mask a service's log. */
#define LOG_MASKER_COMMAND "--internal-log-keeper"
int log_masker_main(void);
