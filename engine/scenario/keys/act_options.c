#include "scenario/keys/act_options.h"

#include "scenario/keys/expect.h"
#include "scenario/keys/keys.h"
#include "scenario/keys/shapes.h"

#include <ctype.h>
#include <string.h>

bool act_options_check_schemes;

typedef struct Checker {
    const Reader *reader;
    const Act *act;
    bool opens;
    bool is_partial; /* options may be missing or null */
} Checker;

/* The options directly within one, or within the act. */
typedef struct Level {
    const char *owner; /* quoted, for messages */
    VEC(const Declared *) options;
    VEC(Key) keys; /* the same options, named from this level */
} Level;

static Level level_within(const Checker *checker, const Declared *parent) {
    Level level = {0};
    size_t prefix = parent ? strlen(parent->name) + 1 : 0;
    for (size_t i = 0; i < checker->act->options.count; i++) {
        const Declared *option = &checker->act->options.items[i];
        if (parent &&
            !(text_starts_with(option->name, parent->name) && option->name[prefix - 1] == '.'))
            continue;
        if (strchr(option->name + prefix, '.'))
            continue;
        VEC_PUSH(level.options, option);
        VEC_PUSH(level.keys, (Key){.name = option->name + prefix});
    }
    if (level.options.count || !parent)
        level.owner = arena_format(checker->reader->arena, "'%s'",
                                   parent ? parent->name : checker->act->name);
    return level;
}

static void check_code(const Checker *checker, const Declared *option, Entry entry) {
    if (!value_is_scalar(entry.value)) {
        report_wrong_type(checker->reader, entry, "text");
        return;
    }
    for (const char *at = entry.value->text; (at = strstr(at, "${")); at++) {
        if (at == entry.value->text || at[-1] != '$') {
            READER_ERROR(
                checker->reader, entry.value,
                "${...} is not allowed in '%s', as a value must never become code. It is %s",
                entry.key->text, option->help);
            return;
        }
    }
}

static void check_scheme(const Reader *reader, const Declared *option, const Value *value) {
    if (!value_is_scalar(value))
        return;
    int length = 0;
    while (isalnum((unsigned char)value->text[length]) || value->text[length] == '+')
        length++;
    if (!text_starts_with(value->text + length, "://"))
        return;
    const char *word = arena_format(reader->arena, " %.*s://", length, value->text);
    if (!strstr(arena_format(reader->arena, " %s", option->help), word))
        READER_ERROR(reader, value, "unknown scheme '%s' in '%s', which takes %s", word + 1,
                     option->name, option->help);
}

/* Stricter than `vars`, to catch a path or a number from someone who took the option for another.
 */
static bool looks_like_name(const Value *value) {
    return !isdigit((unsigned char)*value->text) && *value->text != '.' &&
           !strpbrk(value->text, "/= ,") && value->kind == VALUE_TEXT;
}

static void check_type(const Reader *reader, unsigned flags, Entry entry) {
    const Value *value = entry.value;
    bool is_plain = value_is_scalar(value) && !value_is_blank(value);
    Micros duration = 0;
    if (is_template(value))
        return;
    if ((flags & INSDOG_DURATION) && !(is_plain && duration_parse(value->text, &duration)))
        report_wrong_type(reader, entry, "a duration such as 500ms, 30s or 1h30m");
    else if ((flags & INSDOG_NAME) && !(is_plain && looks_like_name(value)))
        report_wrong_type(reader, entry, "the name of a variable to set");
    else if ((flags & INSDOG_SCALAR) && value_is_blank(value))
        READER_ERROR(reader, entry.key, "'%s' needs a value", entry.key->text);
    else if ((flags & INSDOG_SCALAR) && !is_plain)
        report_wrong_type(reader, entry, "text");
}

/* As in `temp_dir: true`. */
static bool is_mere_yes(const Declared *option, const Value *value) {
    bool truth = false;
    return (option->flags & INSDOG_NAME) && value_to_bool(value, &truth) && truth;
}

static void check_presence(const Checker *checker, const Level *level, const Entry *entries,
                           const Value *place) {
    Buffer choices = {0};
    const Value *chosen = NULL;
    for (size_t i = 0; i < level->options.count; i++) {
        unsigned flags = level->options.items[i]->flags;
        if ((flags & INSDOG_REQUIRED) && !entries[i].key)
            READER_ERROR(checker->reader, place, "%s needs '%s'", level->owner,
                         level->keys.items[i].name);
        if (!(flags & INSDOG_ONE_OF))
            continue;
        buffer_format(&choices, "%s%s", choices.length ? ", " : "", level->keys.items[i].name);
        if (entries[i].key && chosen)
            READER_ERROR(checker->reader, entries[i].key, "%s takes '%s' or '%s', not both",
                         level->owner, chosen->text, entries[i].key->text);
        chosen = entries[i].key ? entries[i].key : chosen;
    }
    if (choices.length && !chosen)
        READER_ERROR(checker->reader, place, "%s needs one of: %s", level->owner, choices.data);
    buffer_free(&choices);
}

/* A value that is no mapping stands for the shorthand option, or else names a choice, as in
 * `browser: close`. False if it does neither. */
static bool match_shorthand(const Level *level, Entry entry, Entry *entries) {
    for (size_t i = 0; i < level->options.count; i++) {
        if (level->options.items[i]->flags & INSDOG_SHORTHAND) {
            entries[i] = entry;
            return true;
        }
    }
    for (size_t i = 0; value_is_scalar(entry.value) && i < level->options.count; i++) {
        if ((level->options.items[i]->flags & INSDOG_ONE_OF) &&
            text_same_key(level->keys.items[i].name, entry.value->text)) {
            entries[i] = (Entry){entry.value, value_null()};
            return true;
        }
    }
    return false;
}

static const Value *read_option(Checker *checker, const Declared *option, Entry entry);

static const Value *read_level(Checker *checker, const Level *level, Entry entry) {
    const Reader *reader = checker->reader;
    Entry *entries = xcalloc(level->options.count, sizeof(Entry));
    KeyTable table = {level->owner, level->keys.items, level->keys.count, false};
    bool is_short = entry.value->kind != VALUE_MAP && !value_is_blank(entry.value);
    bool is_understood = (is_short && match_shorthand(level, entry, entries)) ||
                         keys_match(reader, &table, entry.value, entries);
    if (is_understood && !checker->is_partial)
        check_presence(checker, level, entries, entry.key);
    ValueVec read = {0};
    for (size_t i = 0; i < level->options.count; i++) {
        if (!entries[i].key ||
            (!checker->is_partial && is_mere_yes(level->options.items[i], entries[i].value)))
            continue;
        const char *name = level->keys.items[i].name;
        Value *key = value_scalar(reader->arena, VALUE_TEXT, name, strlen(name));
        key->line = entries[i].key->line;
        key->column = entries[i].key->column;
        const Value *value = read_option(checker, level->options.items[i], entries[i]);
        VEC_PUSH(read, key);
        VEC_PUSH(read, value);
    }
    free(entries);
    return value_finish(reader->arena, VALUE_MAP, &read);
}

static bool has_code_or_shorthand(const Checker *checker, const Declared *parent) {
    for (size_t i = 0; i < checker->act->options.count; i++) {
        const Declared *option = &checker->act->options.items[i];
        if (option->flags & (INSDOG_CODE | INSDOG_SHORTHAND) &&
            text_starts_with(option->name, parent->name) &&
            option->name[strlen(parent->name)] == '.')
            return true;
    }
    return false;
}

static const Value *read_option(Checker *checker, const Declared *option, Entry entry) {
    if (checker->is_partial && option &&
        (value_is_blank(entry.value) || is_mere_yes(option, entry.value)))
        return entry.value;
    Level level = level_within(checker, option);
    const Value *value = entry.value;
    /* `auth: ${login}` is a mapping only once it is expanded. */
    bool is_deferred = option && value_is_scalar(value) && text_starts_with(value->text, "${") &&
                       !has_code_or_shorthand(checker, option);
    checker->opens |= option && (option->flags & INSDOG_OPENS);
    if (option)
        check_type(checker->reader, option->flags, entry);
    if (option && (option->flags & INSDOG_URL) && act_options_check_schemes)
        check_scheme(checker->reader, option, value);
    if (option && (option->flags & INSDOG_EXPECTATIONS))
        expect_read(checker->reader, entry, (ResultSet){.kind = RESULTS_OF_PLUGIN});
    else if (option && (option->flags & INSDOG_CODE))
        check_code(checker, option, entry);
    else if (level.owner && !is_deferred)
        value = read_level(checker, &level, entry);
    VEC_FREE(level.options);
    VEC_FREE(level.keys);
    return value;
}

static const Value *read_expectations(const Reader *reader, Entry entry) {
    const Value *map = expect_read(reader, entry, (ResultSet){.kind = RESULTS_OF_PLUGIN});
    if (map ? !map->length : value_is_blank(entry.value))
        READER_ERROR(reader, entry.key, "'%s' is empty, so it would check nothing",
                     entry.key->text);
    for (size_t i = 0; map && i < map->length; i++)
        if (text_starts_with(value_key_at(map, i)->text, "${"))
            READER_ERROR(reader, value_key_at(map, i),
                         "a key of '%s' is a variable's name, without ${...}", entry.key->text);
    return map;
}

/* At the place of the latest error, so that it stays behind that when messages are sorted. */
static void show_examples(Diagnostics *diagnostics, const Act *act) {
    Buffer lines = {0};
    for (size_t i = 0; i < act->examples.count; i++)
        buffer_format(&lines, "\n    %s", act->examples.items[i].name);
    if (lines.length && diagnostics->list.count)
        diagnose(diagnostics, SEVERITY_NOTE, VEC_LAST(diagnostics->list).place,
                 "'%s' is written as in:%s", act->name, lines.data);
    buffer_free(&lines);
}

static const Value *read_act(Checker *checker, Entry entry) {
    const Reader *reader = checker->reader;
    const Act *act = checker->act;
    size_t errors_before = reader->diagnostics->error_count;
    const Value *options = NULL;
    if (!(act->flags & INSDOG_ANY_KEYS))
        options = read_option(checker, NULL, entry);
    else if ((act->flags & INSDOG_EXPECTATIONS) &&
             !(checker->is_partial && value_is_blank(entry.value)))
        options = read_expectations(reader, entry);
    else
        options = read_mapping(reader, entry);
    if (reader->diagnostics->error_count > errors_before)
        show_examples(reader->diagnostics, act);
    return options ? options : value_collection(reader->arena, VALUE_MAP, NULL, 0);
}

const Value *act_options_read(const Reader *reader, const Act *act, Entry entry, bool *opens) {
    Checker checker = {reader, act, act_opens(act), false};
    const Value *options = read_act(&checker, entry);
    *opens = checker.opens;
    return options;
}

const Value *act_options_read_some(const Reader *reader, const Act *act, Entry entry) {
    return read_act(&(Checker){reader, act, false, true}, entry);
}
