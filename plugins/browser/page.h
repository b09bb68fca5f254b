/* What the current page shows, and the tasks of tasks.js that run in it. */
#ifndef BROWSER_PAGE_H
#define BROWSER_PAGE_H

#include "webdriver.h"

/* Gives the task's mapping, or NULL after recording a problem. */
const insdog_value *page_task(Browser *browser, const char *task, const insdog_value *options);
/* The same wherever the driver is, be that the frame that was switched to or not. */
const insdog_value *page_task_here(Browser *browser, const char *task, const insdog_value *options);
/* Sets the results `url`, `title` and `errors`. */
bool page_describe(Browser *browser);
/* False if Chromium shows its own page about a failed navigation. */
bool page_has_loaded(Browser *browser);
bool page_visit(Browser *browser, const char *url);
/* Waits until the page shows the effect of the input that the latest task prepared. */
bool page_await_effect(Browser *browser);
bool page_attach_screenshot(Browser *browser, const char *name);

#endif
