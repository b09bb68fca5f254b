#include "mouse.h"

#include "actions.h"
#include "page.h"
#include "values.h"

static insdog_value *button_stroke(const char *type) {
    insdog_value *stroke = map_of_text("type", type);
    insdog->put(stroke, "button", insdog->make_integer(0));
    return stroke;
}

bool mouse_click_at(Browser *browser, const insdog_value *found, int clicks) {
    if (!found)
        return false;
    insdog_value *move = map_of_text("type", "pointerMove");
    const insdog_value *point = value_at(found, "point");
    insdog->put(move, "origin", point ? insdog->make_text("viewport") : value_at(found, "element"));
    insdog->put(move, "x", point ? value_at(point, "x") : insdog->make_integer(0));
    insdog->put(move, "y", point ? value_at(point, "y") : insdog->make_integer(0));
    insdog_value *strokes = list_of(move);
    for (int i = 0; i < clicks; i++) {
        insdog->append(strokes, button_stroke("pointerDown"));
        insdog->append(strokes, button_stroke("pointerUp"));
    }
    insdog_value *mouse = map_of("actions", strokes);
    put_text(mouse, "type", "pointer");
    put_text(mouse, "id", "mouse");
    /* Releasing first keeps the driver from counting on from an earlier step's clicks. */
    return (!clicks || driver_delete(browser, "/actions")) &&
           driver_post(browser, "/actions", map_of("actions", list_of(mouse)));
}

static bool try_hover(Browser *browser, const insdog_value *options) {
    return mouse_click_at(browser, page_task(browser, "hover", options), 0);
}

bool hover_element(Browser *browser, const insdog_value *options) {
    return keep_trying(browser, try_hover, options);
}

static bool try_double_click(Browser *browser, const insdog_value *options) {
    return mouse_click_at(browser, page_task(browser, "double_click", options), 2);
}

bool double_click_element(Browser *browser, const insdog_value *options) {
    return keep_trying(browser, try_double_click, options);
}
