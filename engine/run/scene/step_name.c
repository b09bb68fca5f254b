#include "run/scene/step_name.h"

#include <string.h>

enum { LONGEST_NAME = 60 };

/* As short as it can be and still tell steps apart: `http method: POST, url: /orders`. */
static void write_options(Buffer *out, const Value *options) {
    for (size_t i = 0; i < options->length; i++) {
        buffer_format(out, "%s %s: ", i ? "," : "", value_key_at(options, i)->text);
        value_write_text(out, value_at(options, i));
    }
}

/* A plugin declares a URL's password secret only once it runs, and the step may fail earlier. */
static void hide_url_passwords(Buffer *text) {
    for (char *url = text->data; url && (url = strstr(url, "://"));) {
        url += strlen("://");
        char *colon = url + strcspn(url, ":/@ \"");
        /* The last one, since a password may hold an @ or a / that should have been escaped. */
        char *at = *colon == ':' ? memrchr(colon, '@', strcspn(colon, " \"")) : NULL;
        if (at && colon[1] != '$')
            memset(colon + 1, '*', (size_t)(at - colon - 1));
    }
}

static void write_whole_name(Buffer *out, const Step *step) {
    const Value *argument = step->argument;
    if (step->name) {
        buffer_add_text(out, step->name);
    } else if (step->kind == ACT_CALL) {
        buffer_format(out, "call %s", argument->text);
    } else if (step->kind == ACT_PLUGIN) {
        buffer_add_text(out, step->declared->name);
        write_options(out, argument);
        hide_url_passwords(out);
    } else if (argument->kind == VALUE_LIST) {
        for (size_t i = 0; i < argument->length; i++) {
            buffer_add_text(out, i ? " " : "");
            value_write_text(out, argument->items[i]);
        }
    } else {
        value_write_text(out, argument);
    }
}

const char *step_name_for_record(Run *run, const Step *step) {
    Buffer text = {0};
    write_whole_name(&text, step);
    Buffer name = {0};
    size_t whole = text.length;
    const char *all = buffer_text(&text);
    while (whole && all[whole - 1] == '\n')
        whole--;
    size_t shown = step->name ? whole : strcspn(all, "\n");
    if (!step->name && shown > LONGEST_NAME)
        shown = LONGEST_NAME;
    while ((all[shown] & 0xC0) == 0x80) /* inside a character */
        shown--;
    secrets_mask_range(run->secrets, all, text.length, 0, shown, &name);
    buffer_add_text(&name, shown < whole ? " ..." : "");
    buffer_free(&text);
    return buffer_finish(&name, &run->arena);
}
