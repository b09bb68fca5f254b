#include "cli/import/import.h"

void import_warn(const Import *import, const char *format, ...) {
    Buffer message = {0};
    BUFFER_FORMAT_ARGUMENTS(&message, format);
    terminal_announce(&import->call->err, STYLE_YELLOW, "warning", buffer_text(&message));
    buffer_free(&message);
}
