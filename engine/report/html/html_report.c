/* The HTML report: one page that holds the JSON report, and a script that draws it. */
#include "report/files/reporters.h"

#include "base/sha256.h"
#include "base/text.h"
#include "report/html/html_artifacts.h"
#include "report/html/html_page.h"

#include <string.h>

/* JSON has `<` only in strings. Without one, no text can end the element that holds the data. */
static void write_data(Buffer *out, Reporter *write_json, const RunRecord *run,
                       const SceneRecord *const *scenes, size_t count) {
    Buffer json = {0};
    write_json(&json, run, scenes, count);
    const char *rest = buffer_text(&json);
    for (const char *bracket; (bracket = strchr(rest, '<')); rest = bracket + 1) {
        buffer_add(out, rest, (size_t)(bracket - rest));
        buffer_add_text(out, "\\u003c");
    }
    buffer_add_text(out, rest);
    buffer_free(&json);
}

/* The page's policy lets only the script with this hash run. */
static void write_script_hash(Buffer *out) {
    Digest digest = sha256_of(html_script, strlen(html_script));
    unsigned char bytes[sizeof digest.hex / 2];
    for (size_t i = 0; i < sizeof bytes; i++) {
        char pair[] = {digest.hex[2 * i], digest.hex[2 * i + 1], '\0'};
        bytes[i] = (unsigned char)strtoul(pair, NULL, 16);
    }
    buffer_add_base64(out, bytes, sizeof bytes);
}

void html_report(Buffer *out, const RunRecord *run, const SceneRecord *const *scenes,
                 size_t count) {
    const char *rest = html_markup;
    for (const char *gap; (gap = strstr(rest, "{{")); rest = strstr(gap, "}}") + 2) {
        buffer_add(out, rest, (size_t)(gap - rest));
        if (text_starts_with(gap, "{{style}}"))
            buffer_add_text(out, html_style);
        else if (text_starts_with(gap, "{{script}}"))
            buffer_add_text(out, html_script);
        else if (text_starts_with(gap, "{{script_hash}}"))
            write_script_hash(out);
        else if (text_starts_with(gap, "{{records}}"))
            write_data(out, json_report, run, scenes, count);
        else if (text_starts_with(gap, "{{artifacts}}"))
            write_data(out, html_write_artifacts, run, scenes, count);
    }
    buffer_add_text(out, rest);
}
