#include "run/learn/mentions.h"

#include "base/files.h"
#include "base/text.h"
#include "run/fingerprint/launchers.h"

#include <limits.h>
#include <stdio.h>
#include <string.h>

enum { LONGEST_SCRIPT = 64 * 1024 };

static const char separators[] = " \t\r\n\"'`;:,=()[]{}<>|&$*?!#\\";

static void add_words(Mentions *mentions, const char *folder, const char *text) {
    for (const char *at = text; *(at += strspn(at, separators));) {
        /* In "$here/name", the part that is known starts with a slash. */
        while (*at == '/' || text_starts_with(at, "./"))
            at++;
        size_t length = strcspn(at, separators);
        char path[PATH_MAX];
        int needed = snprintf(path, sizeof path, "%s/%.*s", folder, (int)length, at);
        at += length;
        if (!length || needed >= PATH_MAX || map_get(&mentions->known, path))
            continue;
        const char *kept = arena_strdup(mentions->arena, path);
        *map_slot(&mentions->known, kept) = mentions;
        VEC_PUSH(mentions->paths, kept);
    }
}

void mentions_add_value(Mentions *mentions, const char *folder, const Value *value) {
    if (value_is_scalar(value))
        add_words(mentions, folder, value->text);
    for (size_t i = 0; !value_is_scalar(value) && i < value->length; i++)
        mentions_add_value(mentions, folder,
                           value->kind == VALUE_MAP ? value_at(value, i) : value->items[i]);
}

/* Installed packages have thousands of scripts, which look for nothing of the project's. */
static bool is_installed(const char *path) {
    return strstr(path, "/node_modules/") || strstr(path, "/site-packages/");
}

void mentions_add_script(Mentions *mentions, const char *folder, const char *path) {
    const char *name = path_name(path);
    const char *dot = strrchr(name, '.');
    bool is_script = word_list_has("sh bash py js mjs cjs ts rb pl php lua mk Makefile makefile",
                                   dot ? dot + 1 : name);
    Buffer text = {0};
    if ((is_script || !dot) && !is_installed(path) && file_read(path, LONGEST_SCRIPT, &text) &&
        (is_script || text_starts_with(buffer_text(&text), "#!"))) {
        add_words(mentions, folder, buffer_text(&text));
        add_words(mentions, path_folder(mentions->arena, path), buffer_text(&text));
    }
    buffer_free(&text);
}

void mentions_free(Mentions *mentions) {
    map_free(&mentions->known);
    VEC_FREE(mentions->paths);
}
