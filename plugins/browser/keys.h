/* The keyboard. */
#ifndef BROWSER_KEYS_H
#define BROWSER_KEYS_H

#include "webdriver.h"

/* Types the text, key by key, where the focus is. */
bool keys_type(Browser *browser, const char *text);

#endif
