#include "step/check/locate.h"

#include "step/check/path.h"

bool locate_within(Arena *arena, const Value *written, const Scope *scope, const Target *root,
                   Target *target, Fault *fault) {
    const Value *text = template_expand_text(arena, written, scope, fault);
    if (!text)
        return false;
    PathSegment whole = {text->text, text->length};
    Path path = {text->text, &whole, 1};
    if (!value_get(root->value, text->text) && !path_parse(arena, text->text, &path))
        return fault_set(fault, arena, written, "'%s' is not a path", text->text);
    *target = (Target){.path = arena_format(arena, "%s.%s", root->path, text->text),
                       .at = written,
                       .rules = root->rules};
    target->value = path_follow(arena, &path, 0, root->value, false, &target->missing);
    return true;
}
