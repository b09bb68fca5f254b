#include "cli/watch/notifier.h"

#include "base/files.h"

#include <errno.h>
#include <limits.h>
#include <stdio.h>
#include <sys/inotify.h>
#include <unistd.h>

Notifier notifier_open(void) {
    return (Notifier){.descriptor = inotify_init1(IN_NONBLOCK | IN_CLOEXEC)};
}

void notifier_reset(Notifier *notifier) {
    map_free(&notifier->folders);
    map_free(&notifier->wanted);
    map_free(&notifier->guarded);
    arena_free(&notifier->arena);
    *notifier = (Notifier){.descriptor = notifier->descriptor,
                           .error = notifier->descriptor < 0 ? EMFILE : 0};
}

void notifier_close(Notifier *notifier) {
    notifier_reset(notifier);
    if (notifier->descriptor >= 0)
        close(notifier->descriptor);
}

static void want(Notifier *notifier, const char *folder, const char *name) {
    if (notifier->descriptor < 0)
        return;
    int watch = (int)(intptr_t)map_get(&notifier->folders, folder);
    if (!watch)
        watch = inotify_add_watch(notifier->descriptor, folder,
                                  IN_MODIFY | IN_ATTRIB | IN_CREATE | IN_DELETE | IN_MOVE |
                                      IN_MOVE_SELF | IN_DELETE_SELF | IN_ONLYDIR);
    if (watch < 0 && (errno == ENOSPC || errno == ENOMEM))
        notifier->error = errno;
    if (watch < 0)
        return;
    *map_slot(&notifier->folders, arena_strdup(&notifier->arena, folder)) =
        map_number((size_t)watch);
    *map_slot(&notifier->wanted, arena_format(&notifier->arena, "%d/%s", watch, name)) = notifier;
}

static const char *folder_above(Notifier *notifier, const char *path) {
    return path_name(path) == path + 1 ? "/" : path_folder(&notifier->arena, path);
}

/* Hears when the folder, or one above, is made, moved or replaced. One that exists is watched for
 * its own end alone, so that what goes on in a busy folder such as /tmp wakes nobody. */
static void guard(Notifier *notifier, const char *folder) {
    if (!folder[1] || map_get(&notifier->guarded, folder))
        return;
    *map_slot(&notifier->guarded, arena_strdup(&notifier->arena, folder)) = notifier;
    guard(notifier, folder_above(notifier, folder));
    if (inotify_add_watch(notifier->descriptor, folder,
                          IN_MOVE_SELF | IN_DELETE_SELF | IN_ONLYDIR | IN_DONT_FOLLOW |
                              IN_MASK_ADD) < 0)
        want(notifier, folder_above(notifier, folder), path_name(folder));
}

void notifier_add_file(Notifier *notifier, const char *path) {
    const char *folder = folder_above(notifier, path);
    guard(notifier, folder);
    want(notifier, folder, path_name(path));
}

void notifier_add_folder(Notifier *notifier, const char *path) {
    guard(notifier, path);
    want(notifier, path, "");
}

static bool is_wanted(const Notifier *notifier, int watch, const char *name) {
    char key[NAME_MAX + 16];
    return snprintf(key, sizeof key, "%d/%s", watch, name) > 0 && map_get(&notifier->wanted, key);
}

bool notifier_drain(Notifier *notifier) {
    _Alignas(struct inotify_event) char bytes[1 << 14];
    bool is_found = false;
    for (ssize_t length; (length = read(notifier->descriptor, bytes, sizeof bytes)) > 0;)
        for (const char *at = bytes; at < bytes + length;) {
            const struct inotify_event *event = (const void *)at;
            is_found = is_found || !event->len || is_wanted(notifier, event->wd, "") ||
                       is_wanted(notifier, event->wd, event->name);
            at += sizeof *event + event->len;
        }
    return is_found;
}
