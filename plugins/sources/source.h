/* What the plugins of all sources share. A source's handle is a mapping of `kind`, `folder`, `pid`
 * and `log`, and of what its server said when it was ready. */
#pragma once

#include <insdog/plugin.h>

#include <stdbool.h>

/* Starts the program that lies beside the plugin as a service, and waits until it is ready. Sets
 * the handle's entries as results, and exports it under the option `as`, if that is given. The act
 * needs INSDOG_OPENS. False, and the step has failed, if it cannot start. */
bool source_start(const char *program, const char *kind, const insdog_value *settings);

/* Whether the handle's server is still there. */
bool source_is_alive(const insdog_value *handle);
/* Sends the server a request. NULL, and the step has failed, if it is gone or answers an `error`.
 */
const insdog_value *source_ask(const insdog_value *handle, const insdog_value *request);
/* The option, if it is the handle of a source of that kind; else NULL, and the step has failed.
 * `wanted` completes "must be", as in "a mock". */
const insdog_value *source_option(const char *name, const char *kind, const char *wanted);
