#include "mouse.h"

#include "actions.h"
#include "page.h"
#include "values.h"

enum { LEFT_BUTTON = 0, RIGHT_BUTTON = 2 };
/* Pages take a press for a drag only once the mouse has gone some pixels. */
enum { DRAG_THRESHOLD = 6 };

static insdog_value *button_stroke(const char *type, int button) {
    insdog_value *stroke = map_of_text("type", type);
    insdog->put(stroke, "button", insdog->make_integer(button));
    return stroke;
}

static insdog_value *move_stroke(const insdog_value *origin, int64_t x, int64_t y) {
    insdog_value *move = map_of_text("type", "pointerMove");
    insdog->put(move, "origin", origin);
    insdog->put(move, "x", insdog->make_integer(x));
    insdog->put(move, "y", insdog->make_integer(y));
    return move;
}

static insdog_value *move_to(const insdog_value *found) {
    const insdog_value *point = value_at(found, "point");
    return move_stroke(point ? insdog->make_text("viewport") : value_at(found, "element"),
                       insdog->integer(value_at(point, "x"), 0),
                       insdog->integer(value_at(point, "y"), 0));
}

static insdog_value *move_by(int pixels) {
    return move_stroke(insdog->make_text("pointer"), pixels, 0);
}

static bool send_strokes(Browser *browser, const insdog_value *strokes) {
    insdog_value *mouse = map_of("actions", strokes);
    put_text(mouse, "type", "pointer");
    put_text(mouse, "id", "mouse");
    return driver_post(browser, "/actions", map_of("actions", list_of(mouse)));
}

static bool click_button(Browser *browser, const insdog_value *found, int button, int clicks) {
    if (!found)
        return false;
    insdog_value *strokes = list_of(move_to(found));
    for (int i = 0; i < clicks; i++) {
        insdog->append(strokes, button_stroke("pointerDown", button));
        insdog->append(strokes, button_stroke("pointerUp", button));
    }
    /* Releasing first keeps the driver from counting on from an earlier step's clicks. */
    return (!clicks || driver_delete(browser, "/actions")) && send_strokes(browser, strokes);
}

bool mouse_click_at(Browser *browser, const insdog_value *found, int clicks) {
    return click_button(browser, found, LEFT_BUTTON, clicks);
}

static bool try_hover(Browser *browser, const insdog_value *options) {
    return mouse_click_at(browser, page_task(browser, "hover", options), 0);
}

bool hover_element(Browser *browser, const insdog_value *options) {
    return keep_trying(browser, try_hover, options);
}

static bool try_double_click(Browser *browser, const insdog_value *options) {
    return mouse_click_at(browser, page_task(browser, "reach", options), 2);
}

bool double_click_element(Browser *browser, const insdog_value *options) {
    return keep_trying(browser, try_double_click, options);
}

static bool try_right_click(Browser *browser, const insdog_value *options) {
    return click_button(browser, page_task(browser, "reach", options), RIGHT_BUTTON, 1);
}

bool right_click_element(Browser *browser, const insdog_value *options) {
    return keep_trying(browser, try_right_click, options);
}

static bool try_picking_up(Browser *browser, const insdog_value *options) {
    const insdog_value *source = page_task(browser, "drag", options);
    if (!source)
        return false;
    insdog_value *strokes = list_of(move_to(source));
    insdog->append(strokes, button_stroke("pointerDown", LEFT_BUTTON));
    insdog->append(strokes, move_by(DRAG_THRESHOLD));
    insdog->append(strokes, move_by(DRAG_THRESHOLD));
    return driver_delete(browser, "/actions") && send_strokes(browser, strokes);
}

/* The first move only enters the target, which accepts a drop in answer to a later one. */
static bool drop(Browser *browser) {
    const insdog_value *target = page_task(browser, "drop", insdog->make_map());
    if (!target)
        return false;
    insdog_value *strokes = list_of(move_to(target));
    insdog->append(strokes, move_by(-1));
    insdog->append(strokes, move_by(1));
    insdog->append(strokes, button_stroke("pointerUp", LEFT_BUTTON));
    return send_strokes(browser, strokes);
}

bool drag_element(Browser *browser, const insdog_value *options) {
    if (keep_trying(browser, try_picking_up, options) && drop(browser))
        return page_await_effect(browser);
    Browser aside = *browser;          /* keeps the step's own problem */
    driver_delete(&aside, "/actions"); /* the button may still be down */
    return false;
}

static bool try_scroll(Browser *browser, const insdog_value *options) {
    return page_task(browser, "scroll", options);
}

bool scroll_view(Browser *browser, const insdog_value *options) {
    return keep_trying(browser, try_scroll, options);
}
