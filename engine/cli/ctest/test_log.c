#include "cli/ctest/test_log.h"

#include "base/files.h"
#include "base/text.h"
#include "cli/import/listing.h"

#include <errno.h>
#include <string.h>
#include <time.h>

#define RULE "----------------------------------------------------------\n"

static const char *spell_time(Arena *arena, Micros since_1970) {
    time_t seconds = since_1970 / SECOND;
    struct tm parts;
    char text[64];
    size_t length = strftime(text, sizeof text, "%b %d %H:%M %Z", localtime_r(&seconds, &parts));
    return arena_text(arena, text, length);
}

static void add_lines(Buffer *log, const char *text) {
    if (text && *text)
        buffer_format(log, "%s%s", text, text_ends_with(text, "\n") ? "" : "\n");
}

/* One try of a test. `place` is its number and the count of tests, as in "2/6". */
static void add_entry(Buffer *log, const Import *import, const Value *test, const char *place,
                      const StepRecord *step, Micros start) {
    Arena *arena = &import->invocation->arena;
    const char *name = value_get_text(test, "name");
    const char *folder = ctest_property_text(test, "WORKING_DIRECTORY");
    const Value *command = ctest_test_command(test);
    int seconds = (int)(step->duration / SECOND);
    buffer_format(log, "%s Testing: %s\n%s Test: %s\nCommand:", place, name, place, name);
    for (size_t i = 0; command && i < command->length; i++)
        buffer_format(log, " \"%s\"", command->items[i]->text);
    buffer_format(log, "\nDirectory: %s\n\"%s\" start time: %s\nOutput:\n" RULE,
                  folder ? folder : import->build, name, spell_time(arena, start));
    add_lines(log, step->out);
    add_lines(log, step->err);
    if (text_equal(step->outcome, "not_started"))
        add_lines(log, step->message);
    buffer_format(log, "<end of output>\nTest time = %6.2f sec\n" RULE "Test %s.\n",
                  (double)step->duration / SECOND,
                  status_is_failure(step->status) ? "Failed" : "Passed");
    buffer_format(log, "\"%s\" end time: %s\n\"%s\" time elapsed: %02d:%02d:%02d\n" RULE "\n", name,
                  spell_time(arena, start + step->duration), name, seconds / 3600,
                  seconds / 60 % 60, seconds % 60);
}

void test_log_write(const Import *chosen, const Value *all, const RunRecord *run,
                    const SceneRecord *const *scenes, size_t count) {
    Arena *arena = &chosen->invocation->arena;
    Map places = {0}; /* tests that share a name get the number of the first */
    for (size_t i = all->length; i > 0; i--)
        *map_slot(&places, value_get_text(all->items[i - 1], "name")) =
            arena_format(arena, "%zu/%zu", i, (size_t)all->length);
    Buffer log = {0};
    buffer_format(&log, "Start testing: %s\n" RULE, spell_time(arena, run->started_at));
    for (size_t i = 0; i < count; i++) {
        const SceneRecord *scene = scenes[i];
        const Value *test = map_get(chosen->tests_by_scene, scene->scene);
        const char *place = test ? map_get(&places, value_get_text(test, "name")) : NULL;
        if (!place)
            continue;
        Micros start = run->started_at + scene->start;
        StepRecord not_run = {
            .status = scene->status, .outcome = "not_started", .message = scene->reason};
        if (!scene->step_count)
            add_entry(&log, chosen, test, place, &not_run, start);
        for (size_t j = 0; j < scene->step_count; j++) {
            add_entry(&log, chosen, test, place, &scene->steps[j], start);
            start += scene->steps[j].duration;
        }
    }
    buffer_format(&log, "End testing: %s\n", spell_time(arena, run->started_at + run->duration));
    const char *path = path_join(arena, chosen->build, TEST_LOG_PATH);
    if (!folder_make(path_folder(arena, path), 0777) || !file_replace(path, log.data, log.length))
        command_warn(chosen->invocation, "cannot write '%s': %s", path, strerror(errno));
    buffer_free(&log);
    map_free(&places);
}
