#include "run/acts/match_timeout.h"

#include <string.h>

bool match_timeout_begin(MatchTimeout *self, Action *action) {
    const Value *written = value_get_option(action->step->definition, "timeout_after_match");
    if (!written)
        return true;
    const Value *pattern = template_expand_text(
        &action->arena, value_get_option(written, "matches"), action->scope, &action->fault);
    if (!pattern)
        return false;
    duration_parse(value_get_option(written, "timeout")->text, &self->timeout);
    Buffer error = {0};
    self->regex = regex_compile(pattern->text, false, &error);
    const char *problem = buffer_finish(&error, &action->arena);
    return self->regex ||
           fault_set(&action->fault, &action->arena, written, "timeout_after_match: %s", problem);
}

/* As in CTest, a line counts once it has ended. */
static bool has_new_match(Regex *regex, const Buffer *text, size_t *seen) {
    const char *end =
        text->length > *seen ? memrchr(text->data + *seen, '\n', text->length - *seen) : NULL;
    *seen = text->length;
    return end &&
           regex_find(regex, text->data, (size_t)(end + 1 - text->data), NULL) == REGEX_MATCH;
}

void match_timeout_update(MatchTimeout *self, Action *action, Micros now) {
    if (!self->regex || !(has_new_match(self->regex, &action->out.head, &self->seen[0]) ||
                          has_new_match(self->regex, &action->err.head, &self->seen[1])))
        return;
    action->timeout = self->timeout;
    action->deadline = now + self->timeout;
    match_timeout_end(self);
}

void match_timeout_end(MatchTimeout *self) {
    if (self->regex)
        regex_free(self->regex);
    self->regex = NULL;
}
