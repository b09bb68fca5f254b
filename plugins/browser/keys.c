/* `press`: a key or a chord, by the names that KeyboardEvent.key has. */
#include "keys.h"

#include "actions.h"
#include "page.h"
#include "values.h"

#include <strings.h>

/* WebDriver spells these keys as characters for private use. */
static const char *const named_keys[][2] = {
    {"Backspace", "\uE003"}, {"Tab", "\uE004"},        {"Enter", "\uE006"},
    {"Shift", "\uE008"},     {"Control", "\uE009"},    {"Ctrl", "\uE009"},
    {"Alt", "\uE00A"},       {"Escape", "\uE00C"},     {"Space", "\uE00D"},
    {"PageUp", "\uE00E"},    {"PageDown", "\uE00F"},   {"End", "\uE010"},
    {"Home", "\uE011"},      {"ArrowLeft", "\uE012"},  {"ArrowUp", "\uE013"},
    {"ArrowDown", "\uE015"}, {"ArrowRight", "\uE014"}, {"Insert", "\uE016"},
    {"Delete", "\uE017"},    {"Meta", "\uE03D"},       {"F1", "\uE031"},
    {"F2", "\uE032"},        {"F3", "\uE033"},         {"F4", "\uE034"},
    {"F5", "\uE035"},        {"F6", "\uE036"},         {"F7", "\uE037"},
    {"F8", "\uE038"},        {"F9", "\uE039"},         {"F10", "\uE03A"},
    {"F11", "\uE03B"},       {"F12", "\uE03C"}};

static const char *key_named(const char *name) {
    for (size_t i = 0; i < sizeof named_keys / sizeof *named_keys; i++)
        if (strcasecmp(name, named_keys[i][0]) == 0)
            return named_keys[i][1];
    size_t characters = 0;
    for (const char *at = name; *at; at++)
        characters += (*at & 0xC0) != 0x80;
    return characters == 1 ? name : NULL;
}

static void add_stroke(insdog_value *strokes, const char *type, const char *key) {
    insdog_value *stroke = map_of_text("type", type);
    put_text(stroke, "value", key);
    insdog->append(strokes, stroke);
}

/* Holds the first key down around the rest. A key may itself be `+`. */
static bool add_chord(insdog_value *strokes, const char *chord) {
    int length = *chord ? 1 + (int)strcspn(chord + 1, "+") : 0;
    const char *key = key_named(insdog->format("%.*s", length, chord));
    if (!key)
        return false;
    add_stroke(strokes, "keyDown", key);
    if (chord[length] && !add_chord(strokes, chord + length + 1))
        return false;
    add_stroke(strokes, "keyUp", key);
    return true;
}

static bool send_strokes(Browser *browser, const insdog_value *strokes) {
    insdog_value *keyboard = map_of("actions", strokes);
    put_text(keyboard, "type", "key");
    put_text(keyboard, "id", "keyboard");
    return driver_post(browser, "/actions", map_of("actions", list_of(keyboard)));
}

bool keys_type(Browser *browser, const char *text) {
    insdog_value *strokes = insdog->make_list();
    for (int length = 0; *text; text += length) {
        for (length = 1; (text[length] & 0xC0) == 0x80;)
            length++;
        const char *key = insdog->format("%.*s", length, text);
        add_stroke(strokes, "keyDown", key);
        add_stroke(strokes, "keyUp", key);
    }
    return send_strokes(browser, strokes);
}

static bool try_focus(Browser *browser, const insdog_value *options) {
    return page_task(browser, "focus", options);
}

bool press_key(Browser *browser, const insdog_value *options) {
    const char *chord = insdog->text(insdog->get(options, "key"));
    insdog_value *strokes = insdog->make_list();
    if (!add_chord(strokes, chord))
        return refuse(browser, insdog->format("unknown key '%s': give one character, a name such "
                                              "as Enter or ArrowDown, or a chord such as Control+a",
                                              chord));
    return keep_trying(browser, try_focus, options) && send_strokes(browser, strokes);
}
