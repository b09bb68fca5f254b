/* Failures as annotations of GitHub Actions. */
#pragma once

#include "base/record.h"
#include "report/terminal.h"

/* Writes them when the run ends. It does nothing unless `out` is a log of GitHub Actions. */
Listener github_listener(Terminal *out);
