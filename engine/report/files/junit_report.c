/* The JUnit XML report, with Maven Surefire's elements for retries. */
#include "base/files.h"
#include "report/calls.h"
#include "report/files/cases.h"
#include "report/files/reporters.h"
#include "report/readable.h"

#include <dirent.h>
#include <inttypes.h>
#include <stdlib.h>
#include <string.h>
#include <time.h>

/* A parser turns an attribute's literal tabs and line feeds into spaces. */
static void write_escaped(Buffer *out, const char *text, bool is_attribute) {
    Arena scratch = {0};
    for (text = readable_text(&scratch, text); *text;) {
        size_t plain = strcspn(text, is_attribute ? "<>&\"\t\n" : "<>&");
        buffer_add(out, text, plain);
        text += plain;
        if (*text == '<' || *text == '>')
            buffer_add_text(out, *text++ == '<' ? "&lt;" : "&gt;");
        else if (*text == '&' || *text == '"')
            buffer_add_text(out, *text++ == '&' ? "&amp;" : "&quot;");
        else if (*text)
            buffer_format(out, "&#%d;", *text++);
    }
    arena_free(&scratch);
}

static void write_attribute(Buffer *out, const char *name, const char *text) {
    if (!text)
        return;
    buffer_format(out, " %s=\"", name);
    write_escaped(out, text, true);
    buffer_add_char(out, '"');
}

static void write_element(Buffer *out, int indent, const char *name, const char *text) {
    if (!text || !*text)
        return;
    buffer_format(out, "%*s<%s>", indent, "", name);
    write_escaped(out, text, false);
    buffer_format(out, "</%s>\n", name);
}

static void write_time(Buffer *out, Micros duration) {
    int64_t milliseconds = duration > 0 ? (duration + MILLISECOND / 2) / MILLISECOND : 0;
    buffer_format(out, " time=\"%" PRId64 ".%03d\"", milliseconds / 1000,
                  (int)(milliseconds % 1000));
}

static void write_timestamp(Buffer *out, Micros since_1970) {
    time_t seconds = (time_t)(since_1970 / SECOND);
    struct tm parts;
    char text[32];
    if (gmtime_r(&seconds, &parts) && strftime(text, sizeof text, "%Y-%m-%dT%H:%M:%S", &parts))
        write_attribute(out, "timestamp", text);
}

static void write_counts(Buffer *out, size_t total, const size_t *counts) {
    buffer_format(out, " tests=\"%zu\" failures=\"%zu\" errors=\"%zu\" skipped=\"%zu\"", total,
                  counts[VERDICT_FAILED], counts[VERDICT_ERROR], counts[VERDICT_SKIPPED]);
}

static const char *describe(Arena *arena, const char *file, int64_t line, const char *message,
                            const StepRecord *step) {
    Buffer text = {0};
    if (file)
        buffer_format(&text, "%s:%" PRId64 ": ", file, line);
    buffer_add_text(&text, message ? message : "failed");
    if (step && step->name)
        buffer_format(&text, "\nstep: %s", step->name);
    buffer_add_text(&text, cases_describe_fault(arena, step));
    return buffer_finish(&text, arena);
}

static void write_verdict(Buffer *out, Arena *arena, const Case *item) {
    const SceneRecord *scene = item->scene;
    if (item->verdict == VERDICT_PASSED)
        return;
    if (item->verdict == VERDICT_SKIPPED) {
        buffer_add_text(out, "      <skipped");
        write_attribute(out, "message", scene->reason);
        buffer_add_text(out, "/>\n");
        return;
    }
    const char *element = item->verdict == VERDICT_FAILED ? "failure" : "error";
    buffer_format(out, "      <%s", element);
    write_attribute(out, "message", scene->reason);
    write_attribute(out, "type", status_name(scene->status));
    buffer_add_char(out, '>');
    write_escaped(out, describe(arena, item->file, item->line, scene->reason, item->fault), false);
    write_escaped(out, cases_describe_logs(arena, scene), false);
    buffer_format(out, "</%s>\n", element);
}

/* A failed attempt is told once, by its innermost step. A called scene that ended with a failed
 * step and did not fail its call had expected that. */
static bool was_retried(const Case *item, const StepRecord *step) {
    const SceneRecord *scene = item->scene;
    if (step->status != STATUS_FAILED || step == item->fault || item->verdict == VERDICT_SKIPPED ||
        calls_cause(scene, step))
        return false;
    for (const StepRecord *caller; (caller = calls_caller(step)); step = caller)
        if (calls_cause(scene, caller) != step)
            return calls_skip(scene, step) != calls_skip(scene, caller);
    return true;
}

static void write_retry(Buffer *out, Arena *arena, const Case *item, const StepRecord *step) {
    static const char *const elements[VERDICT_COUNT] = {[VERDICT_PASSED] = "flakyFailure",
                                                        [VERDICT_FAILED] = "rerunFailure",
                                                        [VERDICT_ERROR] = "rerunError"};
    buffer_format(out, "      <%s", elements[item->verdict]);
    write_attribute(out, "message", step->message);
    write_attribute(out, "type", status_name(step->status));
    buffer_add_text(out, ">\n");
    write_element(out, 8, "stackTrace",
                  describe(arena, step->file, step->line, step->message, step));
    write_element(out, 8, "system-out", step->out);
    write_element(out, 8, "system-err", step->err);
    buffer_format(out, "      </%s>\n", elements[item->verdict]);
}

static void add_output(Buffer *stream, const char *text) {
    if (!text || !*text)
        return;
    if (stream->length && stream->data[stream->length - 1] != '\n')
        buffer_add_char(stream, '\n');
    buffer_add_text(stream, text);
}

/* Names the scene's artifacts in the form that Jenkins and GitLab link to. */
static void add_attachments(Buffer *stream, Arena *arena, const RunRecord *run,
                            const SceneRecord *scene) {
    if (!scene->artifacts)
        return;
    struct dirent **entries = NULL;
    const char *folder = path_join(arena, run->folder ? run->folder : ".", scene->artifacts);
    int count = scandir(folder, &entries, NULL, alphasort);
    for (int i = 0; i < count; i++) {
        if (entries[i]->d_type != DT_DIR)
            add_output(stream, arena_format(arena, "[[ATTACHMENT|%s/%s]]\n", scene->artifacts,
                                            entries[i]->d_name));
        free(entries[i]);
    }
    free(entries);
}

static void write_steps(Buffer *out, Arena *arena, const RunRecord *run, const Case *item) {
    const SceneRecord *scene = item->scene;
    const StepRecord *steps = scene->step_count ? scene->steps : item->fault;
    size_t count = scene->step_count ? scene->step_count : item->fault != NULL;
    Buffer output = {0};
    Buffer errors = {0};
    for (size_t i = 0; i < count; i++) {
        if (was_retried(item, &steps[i])) {
            write_retry(out, arena, item, &steps[i]);
        } else {
            add_output(&output, steps[i].out);
            add_output(&errors, steps[i].err);
        }
    }
    if (item->verdict == VERDICT_FAILED || item->verdict == VERDICT_ERROR)
        add_attachments(&output, arena, run, scene);
    write_element(out, 6, "system-out", buffer_finish(&output, arena));
    write_element(out, 6, "system-err", buffer_finish(&errors, arena));
}

static void write_case(Buffer *out, const RunRecord *run, const CaseSuite *suite,
                       const Case *item) {
    Arena scratch = {0};
    buffer_add_text(out, "    <testcase");
    write_attribute(out, "name", item->name);
    write_attribute(out, "classname", suite->name);
    write_time(out, item->scene->duration);
    write_attribute(out, "file", item->scene->file);
    if (item->scene->file)
        buffer_format(out, " line=\"%" PRId64 "\"", item->scene->line);
    buffer_add_text(out, ">\n");
    write_verdict(out, &scratch, item);
    write_steps(out, &scratch, run, item);
    buffer_add_text(out, "    </testcase>\n");
    arena_free(&scratch);
}

static void write_warnings(Buffer *out, const CaseSuite *suite) {
    Arena scratch = {0};
    Buffer text = {0};
    for (size_t i = 0; i < suite->warnings.count; i++)
        add_output(&text, cases_describe_warning(&scratch, suite->warnings.items[i]));
    write_element(out, 4, "system-err", buffer_finish(&text, &scratch));
    arena_free(&scratch);
}

static void write_suite(Buffer *out, const RunRecord *run, const CaseSuite *suite) {
    buffer_add_text(out, "  <testsuite");
    write_attribute(out, "name", suite->name);
    write_counts(out, suite->cases.count, suite->counts);
    write_time(out, suite->end - suite->start);
    write_timestamp(out, run->started_at + suite->start);
    write_attribute(out, "file", suite->file);
    buffer_add_text(out, ">\n");
    if (run->seed) {
        buffer_add_text(out, "    <properties><property name=\"seed\"");
        write_attribute(out, "value", run->seed);
        buffer_add_text(out, "/></properties>\n");
    }
    for (size_t i = 0; i < suite->cases.count; i++)
        write_case(out, run, suite, &suite->cases.items[i]);
    write_warnings(out, suite);
    buffer_add_text(out, "  </testsuite>\n");
}

void junit_report(Buffer *out, const RunRecord *run, const SceneRecord *const *scenes,
                  size_t count) {
    CaseBook book = cases_collect(run, scenes, count);
    buffer_add_text(out, "<?xml version=\"1.0\" encoding=\"UTF-8\"?>\n<testsuites name=\"insdog\"");
    write_counts(out, book.total, book.counts);
    write_time(out, run->duration);
    buffer_add_text(out, ">\n");
    for (size_t i = 0; i < book.suites.count; i++)
        write_suite(out, run, book.suites.items[i]);
    buffer_add_text(out, "</testsuites>\n");
    cases_free(&book);
}
