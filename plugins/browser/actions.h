/* The actions of the act `browser`. Each is given its own options. */
#ifndef BROWSER_ACTIONS_H
#define BROWSER_ACTIONS_H

#include "waiting.h"

Action open_browser, close_browser;                         /* session.c */
Action click_element, fill_field, select_option, press_key; /* input.c, keys.c */
Action hover_element, double_click_element;                 /* mouse.c */
Action right_click_element, drag_element, scroll_view;      /* mouse.c */
Action go_to;                                               /* navigation.c */
Action read_element, read_table, wait_until, evaluate;      /* reading.c */
Action switch_context;                                      /* windows.c */
Action save_state, load_state;                              /* state.c */

#endif
