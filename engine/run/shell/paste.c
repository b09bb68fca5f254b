#include "run/shell/paste.h"

#include "base/text.h"
#include "run/acts/launch.h"

#include <string.h>

#define NAME_CHARACTERS "ABCDEFGHIJKLMNOPQRSTUVWXYZabcdefghijklmnopqrstuvwxyz0123456789_"

typedef struct Paste {
    const Secrets *secrets;
    Arena *arena;
    VEC(const char *) environment;
    VEC(const char *) secret_entries; /* those of `environment` that a shell can name */
    int hidden_words;
    Buffer text;
} Paste;

static bool holds_secret(const Paste *paste, const char *text) {
    return secrets_are_in(paste->secrets, value_text(paste->arena, text));
}

/* The console escapes control characters and stray bytes, and a pasted tab may complete a word. */
static bool can_show(const Paste *paste, const char *text) {
    uint32_t code = 0;
    for (size_t at = 0, size = 0, length = strlen(text); at < length; at += size) {
        size = utf8_decode(text + at, length - at, &code);
        if (!size || (code < ' ' && code != '\n') || (code >= 0x7F && code < 0xA0))
            return false;
    }
    return !holds_secret(paste, text);
}

/* The entry with the longest secret value that `text` starts with, or NULL. */
static const char *find_variable(const Paste *paste, const char *text, size_t *length) {
    const char *found = NULL;
    *length = 0;
    for (size_t i = 0; i < paste->secret_entries.count; i++) {
        const char *value = strchr(paste->secret_entries.items[i], '=') + 1;
        if (strlen(value) > *length && text_starts_with(text, value)) {
            found = paste->secret_entries.items[i];
            *length = strlen(value);
        }
    }
    return found;
}

/* False if a part that no variable holds cannot be shown. */
static bool write_with_variables(Paste *paste, const char *word) {
    for (const char *at = word, *from = word;;) {
        size_t length = 0;
        const char *entry = find_variable(paste, at, &length);
        if (*at && !entry) {
            at++;
            continue;
        }
        const char *literal = arena_text(paste->arena, from, (size_t)(at - from));
        if (!can_show(paste, literal))
            return false;
        if (*literal || !*word)
            text_write_shell_word(&paste->text, literal);
        if (!entry)
            return true;
        buffer_format(&paste->text, "\"$%.*s\"", (int)strcspn(entry, "="), entry);
        from = at += length;
    }
}

static void write_word(Paste *paste, const char *word) {
    buffer_add_text(&paste->text, paste->text.length ? " " : "");
    size_t before = paste->text.length;
    if (write_with_variables(paste, word))
        return;
    buffer_set_length(&paste->text, before);
    int number = ++paste->hidden_words;
    buffer_format(&paste->text, "\"$INSDOG_WORD_%d\"", number);
    VEC_PUSH(paste->environment, arena_format(paste->arena, "INSDOG_WORD_%d=%s", number, word));
}

/* Whether the script does the same when it is typed, and leaves the person's shell as it was. */
static bool can_stand_alone(const Paste *paste, const Step *step) {
    static const char *const unfit[] = {"\n",   ";",    "!",   "exit", "exec",
                                        "set ", "trap", "cd ", "$$"};
    if (!value_is_scalar(step->argument) || value_get_option(step->definition, "shell"))
        return false;
    for (size_t i = 0; i < COUNT_OF(unfit); i++)
        if (strstr(step->argument->text, unfit[i]))
            return false;
    return can_show(paste, step->argument->text);
}

const char *paste_command(const Secrets *secrets, StepAttempt *attempt,
                          const char *const **environment) {
    const Step *step = attempt->step;
    const Value *input = NULL;
    const char *const *words =
        step->kind == ACT_RUN || step->kind == ACT_START ? launch_arguments(attempt) : NULL;
    if (!words || !attempt_option_text(attempt, "stdin", &input))
        return NULL;
    Paste paste = {.secrets = secrets, .arena = &attempt->arena};
    for (const char *const *entry = *environment; *entry; entry++) {
        size_t name = strspn(*entry, NAME_CHARACTERS);
        if (name && (*entry)[name] == '=' && **entry > '9' &&
            holds_secret(&paste, *entry + name + 1))
            VEC_PUSH(paste.secret_entries, *entry);
        if (!text_starts_with(*entry, "INSDOG_WORD_"))
            VEC_PUSH(paste.environment, *entry);
    }
    if (input) {
        buffer_add_text(&paste.text, "printf %s");
        write_word(&paste, input->text);
        buffer_add_text(&paste.text, " |");
    }
    if (!input && can_stand_alone(&paste, step))
        buffer_add_text(&paste.text, step->argument->text);
    else
        for (; *words; words++)
            write_word(&paste, *words);
    VEC_PUSH(paste.environment, NULL);
    *environment = ARENA_KEEP(paste.arena, paste.environment);
    VEC_FREE(paste.environment);
    VEC_FREE(paste.secret_entries);
    return buffer_finish(&paste.text, paste.arena);
}

const char *paste_as_written(const Secrets *secrets, StepAttempt *attempt) {
    Buffer text = {0};
    buffer_format(&text, "%s: ", attempt->step->act->text);
    if (attempt->step->argument)
        value_write_text(&text, attempt->step->argument);
    return secrets_mask(secrets, &attempt->arena, buffer_finish(&text, &attempt->arena));
}
