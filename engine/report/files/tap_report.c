/* The TAP 13 report. */
#include "report/calls.h"
#include "report/files/cases.h"
#include "report/files/reporters.h"
#include "report/readable.h"

#include "base/json.h"

#include <inttypes.h>
#include <string.h>

/* prove's pattern for a quoted string gives up on a very long one. */
enum { MOST_VALUE_BYTES = 8000 };

/* An unescaped `#` would start a directive, and `# TODO` hides a failure. */
static void write_description(Buffer *out, const char *text) {
    for (; *text; text++) {
        if (*text == '#' || *text == '\\')
            buffer_add_char(out, '\\');
        buffer_add_char(out, *text);
    }
}

static const char *character_at(const char *text, size_t offset) {
    while (((unsigned char)text[offset] & 0xC0) == 0x80)
        offset++;
    return text + offset;
}

static const char *head_and_tail(Arena *arena, const char *text) {
    size_t length = strlen(text);
    if (length <= MOST_VALUE_BYTES)
        return text;
    return arena_format(arena, "%.*s\n[...]\n%s",
                        (int)(character_at(text, MOST_VALUE_BYTES / 2) - text), text,
                        character_at(text, length - MOST_VALUE_BYTES / 2));
}

/* Quoted on one line: the one form that prove's subset of YAML reads whatever the text holds. */
static void write_entry(Buffer *out, const char *key, const char *text) {
    if (!text || !*text)
        return;
    Arena scratch = {0};
    text = head_and_tail(&scratch, readable_text(&scratch, text));
    buffer_format(out, "  %s: ", key);
    json_write_text(out, text, strlen(text));
    buffer_add_char(out, '\n');
    arena_free(&scratch);
}

static void write_diagnostics(Buffer *out, Arena *arena, const Case *item) {
    const SceneRecord *scene = item->scene;
    buffer_format(out, "  ---\n  status: %s\n", status_name(scene->status));
    write_entry(out, "message", scene->reason);
    write_entry(out, "file", item->file);
    if (item->file)
        buffer_format(out, "  line: %" PRId64 "\n", item->line);
    buffer_format(out, "  duration_ms: %" PRId64 "\n", scene->duration / MILLISECOND);
    if (scene->flaky)
        buffer_add_text(out, "  flaky: true\n");
    if (item->fault) {
        write_entry(out, "step", item->fault->name);
        const char *calls = calls_describe(arena, item->fault, "");
        write_entry(out, "within", calls + (*calls == '\n'));
        write_entry(out, "expected", item->fault->expected);
        write_entry(out, "actual", item->fault->actual);
        write_entry(out, "diff", item->fault->diff);
        write_entry(out, "stdout", item->fault->out);
        write_entry(out, "stderr", item->fault->err);
    }
    write_entry(out, "service_logs", scene->service_logs);
    buffer_add_text(out, "  ...\n");
}

static void write_point(Buffer *out, Arena *arena, size_t number, const CaseSuite *suite,
                        const Case *item) {
    bool is_ok = item->verdict == VERDICT_PASSED || item->verdict == VERDICT_SKIPPED;
    buffer_format(out, "%s %zu - ", is_ok ? "ok" : "not ok", number);
    write_description(out, suite->name);
    buffer_add_char(out, '/');
    write_description(out, item->name);
    if (item->verdict == VERDICT_SKIPPED)
        buffer_format(out, " # SKIP %s", readable_line(arena, item->scene->reason));
    buffer_add_char(out, '\n');
    if (!is_ok || item->scene->flaky)
        write_diagnostics(out, arena, item);
}

static void write_comment(Buffer *out, Arena *arena, const char *text) {
    for (text = readable_text(arena, text); *text;) {
        size_t length = strcspn(text, "\n");
        buffer_format(out, "# %.*s\n", (int)length, text);
        text += length + (text[length] == '\n');
    }
}

void tap_report(Buffer *out, const RunRecord *run, const SceneRecord *const *scenes, size_t count) {
    CaseBook book = cases_collect(run, scenes, count);
    buffer_format(out, "TAP version 13\n1..%zu%s\n", book.total,
                  book.total ? "" : " # SKIP no test was selected");
    size_t number = 0;
    for (size_t i = 0; i < book.suites.count; i++) {
        const CaseSuite *suite = book.suites.items[i];
        for (size_t at = 0; at < suite->cases.count; at++)
            write_point(out, &book.arena, ++number, suite, &suite->cases.items[at]);
        for (size_t at = 0; at < suite->warnings.count; at++)
            write_comment(out, &book.arena,
                          cases_describe_warning(&book.arena, suite->warnings.items[at]));
    }
    cases_free(&book);
}
