/* The option `download`: saves the file that a step's action makes the browser fetch. */
#ifndef BROWSER_DOWNLOADS_H
#define BROWSER_DOWNLOADS_H

#include "waiting.h"

/* Does the action, waits for its download to end, and moves the file to `path`. */
bool download_by(Browser *browser, Action *action, const insdog_value *options, const char *path);

#endif
