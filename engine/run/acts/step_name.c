#include "run/acts/step_name.h"

#include "base/text.h"
#include "scenario/model/deferred.h"

#include <string.h>

enum { LONGEST_NAME = 60 };

/* The start of the password in the login that starts at `login`, or NULL. The login ends at the
 * last @ before any of `stops`, since a password may hold what should have been escaped. */
static const char *find_password(const char *login, const char *stops, const char **end) {
    const char *colon = login + strcspn(login, ":/ \"");
    *end = *colon == ':' ? memrchr(colon, '@', strcspn(colon, stops)) : NULL;
    return *end && !text_starts_with(colon + 1, "${") ? colon + 1 : NULL;
}

/* A plugin learns of a password only once it runs, and the step may fail earlier. If `is_url`, the
 * text is one URL, however malformed. */
static void write_without_passwords(Buffer *out, const char *text, bool is_url) {
    const char *login = strstr(text, ":/");
    if (is_url && (!login || memchr(text, '@', (size_t)(login - text))))
        login = text;
    else if (login)
        login += strspn(login, ":/");
    while (login) {
        const char *end = NULL;
        const char *password = find_password(login, is_url ? "" : " \"", &end);
        if (password) {
            buffer_add(out, text, (size_t)(password - text));
            buffer_add_text(out, "***");
            login = text = end;
        }
        login = strstr(login, "://");
        login = login ? login + strlen("://") : NULL;
    }
    buffer_add_text(out, text);
}

/* A ${...} is only the name of a credential. */
static void write_without_credential_fields(Buffer *out, const char *text) {
    const char *rest = text;
    size_t length = 0;
    for (const char *value = NULL; (value = text_find_credential(text, rest, &length));
         rest = value + length) {
        bool is_shown = text_starts_with(value, "${");
        buffer_add(out, rest, (size_t)(value - rest) + (is_shown ? length : 0));
        buffer_add_text(out, is_shown ? "" : "***");
    }
    buffer_add_text(out, rest);
}

static void write_option(Buffer *out, const Step *step, const char *name, const Value *value) {
    Buffer written = {0};
    Buffer safe = {0};
    value_write_text(&written, value);
    const char *text = buffer_text(&written);
    if (text_equal(name, "key_password") && !text_starts_with(text, "${"))
        text = "***";
    write_without_passwords(&safe, text,
                            text_equal(name, "url") || text_equal(name, "base_url") ||
                                text_equal(name, "db"));
    if (text_equal(step->declared->name, "http") || text_equal(step->declared->name, "connect"))
        write_without_credential_fields(out, buffer_text(&safe));
    else
        buffer_add_text(out, buffer_text(&safe));
    buffer_free(&written);
    buffer_free(&safe);
}

/* Such an act gets the file's defaults as one more option, which the step did not write. */
static bool takes_defaults_apart(const Act *act) {
    for (size_t i = 0; i < act->options.count; i++)
        if (act->options.items[i].flags & INSDOG_DEFAULT_APART)
            return true;
    return false;
}

/* As short as it can be and still tell steps apart: `http method: POST, url: /orders`. */
static void write_options(Buffer *out, const Step *step) {
    for (size_t i = 0; i < step->argument->length; i++) {
        const char *name = value_key_at(step->argument, i)->text;
        if (text_equal(name, "defaults") && takes_defaults_apart(step->declared))
            continue;
        if ((step->declared->flags & INSDOG_OPENAPI) &&
            (text_equal(name, OPENAPI_OPTION) || text_equal(name, OPENAPI_FOLDER_OPTION)))
            continue;
        buffer_format(out, "%s %s: ", i ? "," : "", name);
        write_option(out, step, name, value_at(step->argument, i));
    }
}

static void write_whole_name(Buffer *out, const Step *step) {
    const Value *argument = step->argument;
    if (step->name) {
        buffer_add_text(out, step->name);
    } else if (step->kind == ACT_CALL) {
        buffer_format(out, "call %s", argument->text);
    } else if (step->kind == ACT_DEFER) {
        buffer_add_text(out, "defer ");
        write_whole_name(out, step + 1);
        buffer_add_text(out, step_after(step + 1) < step_after(step) ? ", ..." : "");
    } else if (step->kind == ACT_PLUGIN) {
        buffer_add_text(out, step->declared->name);
        write_options(out, step);
    } else if (argument->kind == VALUE_LIST) {
        for (size_t i = 0; i < argument->length; i++) {
            buffer_add_text(out, i ? " " : "");
            value_write_text(out, argument->items[i]);
        }
    } else {
        value_write_text(out, argument);
    }
}

const char *step_name_for_record(Arena *arena, const Secrets *secrets, const Step *step) {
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
    secrets_mask_range(secrets, all, text.length, 0, shown, &name);
    buffer_add_text(&name, shown < whole ? " ..." : "");
    buffer_free(&text);
    return buffer_finish(&name, arena);
}
