/* Alerts, confirmations and prompts: the options `dialog` and `prompt`. */
#ifndef BROWSER_DIALOGS_H
#define BROWSER_DIALOGS_H

#include "webdriver.h"

/* Reads and checks the step's options. */
bool dialog_prepare(Browser *browser);
/* After the action: waits for a dialog that the step announced, and warns if none comes. */
bool dialog_await(Browser *browser);

#endif
