/* The mouse, for what a task of the page has found. */
#ifndef BROWSER_MOUSE_H
#define BROWSER_MOUSE_H

#include "webdriver.h"

/* Moves to the `element` or the `point` of the task's answer, and clicks there so many times. */
bool mouse_click_at(Browser *browser, const insdog_value *found, int clicks);

#endif
