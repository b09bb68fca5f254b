#include "report/plan/plan_formats.h"

#include "base/json.h"
#include "scenario/model/deferred.h"

#include <string.h>

enum { NAME_WIDTH = 24 };

static const char *name_of(const Outline *outline, Ref ref) {
    return outline->scenario->scenes[ref.scene].name;
}

/* Passthrough follows neither chains nor closers. */
static size_t chain_count(const Outline *outline, const Scene *scene) {
    return outline->mode == MODE_PASSTHROUGH ? 0 : scene->extras->chain_count;
}

static const char *closer_of(const Outline *outline, const Scene *scene) {
    RefList closer = scene->extras->closed_by;
    return closer.count && outline->mode != MODE_PASSTHROUGH ? name_of(outline, *closer.items)
                                                             : NULL;
}

/* NULL if the scene has no `reuse`. */
static const Forecast *forecast_of(const OutlineEntry *entry, const Forecast *forecasts) {
    return entry->node != NO_NODE && forecasts[entry->node].text ? &forecasts[entry->node] : NULL;
}

static void write_chain(Terminal *out, const Outline *outline, RefList chain, size_t number) {
    terminal_print(out, STYLE_DIM, "      chain %zu: %s", number,
                   chain.count ? "" : "as things are");
    for (size_t i = 0; i < chain.count; i++)
        terminal_print(out, STYLE_PLAIN, "%s%s", i ? ", " : "", name_of(outline, chain.items[i]));
    terminal_end_line(out);
}

static void write_calls(Terminal *out, const Outline *outline, const Scene *scene) {
    OutlineCalls calls = outline_calls(outline, scene);
    for (size_t i = 0; i < calls.count; i++) {
        OutlineCall call = calls.items[i];
        const char *closer = closer_of(outline, call.scene);
        terminal_print(out, STYLE_DIM, "      calls: ");
        terminal_print(out, STYLE_PLAIN, "%s", call.scene->name);
        if (call.caller != scene)
            terminal_print(out, STYLE_DIM, ", through %s", call.caller->name);
        if (closer)
            terminal_print(out, STYLE_DIM, ", closed by %s", closer);
        terminal_end_line(out);
    }
    VEC_FREE(calls);
}

/* The names of what the scene and its callees defer, as a list; NULL if there is nothing. */
static const Value *deferred_names(Arena *arena, const Outline *outline, const Scene *scene) {
    OutlineCalls calls = outline_calls(outline, scene);
    ValueVec names = {0};
    for (size_t next = 0; scene; scene = next < calls.count ? calls.items[next++].scene : NULL)
        for (size_t i = 0; i < scene->step_count; i += 1 + scene->steps[i].deferred_count)
            if (scene->steps[i].kind == ACT_DEFER)
                VEC_PUSH(names,
                         value_text(arena, deferred_scene(arena, scene, &scene->steps[i])->name));
    VEC_FREE(calls);
    return names.count ? value_finish(arena, VALUE_LIST, &names) : NULL;
}

static void write_deferred(Terminal *out, const Outline *outline, const Scene *scene) {
    Arena scratch = {0};
    const Value *names = deferred_names(&scratch, outline, scene);
    for (size_t i = 0; names && i < names->length; i++) {
        terminal_print(out, STYLE_DIM, "      closed by: ");
        terminal_line(out, STYLE_PLAIN, "%s", names->items[i]->text);
    }
    arena_free(&scratch);
}

static void write_entry(Terminal *out, const Outline *outline, const OutlineEntry *entry,
                        const Forecast *forecasts) {
    const char *closer = closer_of(outline, entry->scene);
    static const char column[] = "                          ";
    size_t length = strlen(entry->scene->name);
    buffer_add_text(&out->pending, "    ");
    terminal_write(out, STYLE_PLAIN, entry->scene->name, length);
    buffer_add_text(&out->pending, column + (length < NAME_WIDTH ? length : NAME_WIDTH));
    terminal_write(out, STYLE_DIM, entry->reason, strlen(entry->reason));
    if (entry->skip)
        terminal_print(out, STYLE_YELLOW, "; skipped: %s", entry->skip);
    terminal_end_line(out);
    const Forecast *forecast = forecast_of(entry, forecasts);
    if (forecast)
        terminal_line(out, forecast->would_reuse ? STYLE_GREEN : STYLE_YELLOW, "      %s",
                      forecast->text);
    for (size_t i = 0; i < chain_count(outline, entry->scene); i++)
        write_chain(out, outline, entry->scene->extras->chains[i], i + 1);
    write_calls(out, outline, entry->scene);
    write_deferred(out, outline, entry->scene);
    if (closer) {
        terminal_print(out, STYLE_DIM, "      closed by: ");
        terminal_line(out, STYLE_PLAIN, "%s", closer);
    }
}

void plan_write_text(Terminal *out, const Outline *outlines, size_t count,
                     const Forecast *forecasts) {
    for (size_t index = 0; index < count; index++) {
        const Outline *outline = &outlines[index];
        if (index)
            terminal_end_line(out);
        terminal_print(out, STYLE_BOLD, "%s", outline->scenario->name);
        terminal_line(out, STYLE_DIM, " (%s, %s)", outline->scenario->library->source->path,
                      mode_name(outline->mode));
        for (Stage stage = 0; stage < STAGE_COUNT; stage++) {
            terminal_print(out, STYLE_BOLD, "  %s:", stage_name(stage));
            if (!outline->stages[stage].count)
                terminal_print(out, STYLE_DIM, " nothing");
            terminal_end_line(out);
            for (size_t i = 0; i < outline->stages[stage].count; i++)
                write_entry(out, outline, &outline->stages[stage].items[i], forecasts);
        }
    }
}

static void write_member(Buffer *out, const char *lead, const char *text) {
    buffer_add_text(out, lead);
    if (text)
        json_write_text(out, text, strlen(text));
    else
        buffer_add_text(out, "null");
}

static void write_json_calls(Buffer *out, const Outline *outline, const Scene *scene) {
    OutlineCalls calls = outline_calls(outline, scene);
    for (size_t i = 0; i < calls.count; i++) {
        buffer_add_text(out, i ? ", " : ", \"calls\": [");
        write_member(out, "{\"scene\": ", calls.items[i].scene->name);
        write_member(out, ", \"caller\": ", calls.items[i].caller->name);
        write_member(out, ", \"closed_by\": ", closer_of(outline, calls.items[i].scene));
        buffer_add_text(out, i + 1 < calls.count ? "}" : "}]");
    }
    VEC_FREE(calls);
}

static void write_json_entry(Buffer *out, const Outline *outline, const OutlineEntry *entry,
                             const Forecast *forecasts) {
    write_member(out, "{\"scene\": ", entry->scene->name);
    write_member(out, ", \"reason\": ", entry->reason);
    write_member(out, ", \"role\": ", role_name(entry->role));
    write_member(out, ", \"skip\": ", entry->skip);
    write_member(out, ", \"closed_by\": ", closer_of(outline, entry->scene));
    const Forecast *forecast = forecast_of(entry, forecasts);
    if (forecast) {
        buffer_format(out, ", \"reuse\": {\"would_reuse\": %s",
                      forecast->would_reuse ? "true" : "false");
        write_member(out, ", \"reason\": ", forecast->text);
        buffer_add_char(out, '}');
    }
    write_json_calls(out, outline, entry->scene);
    Arena scratch = {0};
    const Value *deferred = deferred_names(&scratch, outline, entry->scene);
    if (deferred) {
        buffer_add_text(out, ", \"defers\": ");
        json_write(out, deferred);
    }
    arena_free(&scratch);
    buffer_add_text(out, ", \"chains\": [");
    for (size_t i = 0; i < chain_count(outline, entry->scene); i++) {
        RefList chain = entry->scene->extras->chains[i];
        buffer_add_text(out, i ? ", [" : "[");
        for (size_t member = 0; member < chain.count; member++)
            write_member(out, member ? ", " : "", name_of(outline, chain.items[member]));
        buffer_add_char(out, ']');
    }
    buffer_add_text(out, "]}");
}

static void write_json_stage(Terminal *out, const Outline *outline, Stage stage,
                             const Forecast *forecasts) {
    buffer_format(&out->pending, ",\n \"%s\": [", stage_name(stage));
    for (size_t i = 0; i < outline->stages[stage].count; i++) {
        buffer_add_text(&out->pending, i ? "," : "");
        terminal_end_line(out);
        buffer_add_text(&out->pending, "  ");
        write_json_entry(&out->pending, outline, &outline->stages[stage].items[i], forecasts);
    }
    buffer_add_char(&out->pending, ']');
}

void plan_write_json(Terminal *out, const Outline *outlines, size_t count,
                     const Forecast *forecasts) {
    Buffer *text = &out->pending;
    buffer_add_text(text, "{\"scenarios\": [");
    for (size_t i = 0; i < count; i++) {
        buffer_add_text(text, i ? ",\n" : "\n");
        write_member(text, "{\"name\": ", outlines[i].scenario->name);
        write_member(text, ", \"file\": ", outlines[i].scenario->library->source->path);
        write_member(text, ", \"mode\": ", mode_name(outlines[i].mode));
        for (Stage stage = 0; stage < STAGE_COUNT; stage++)
            write_json_stage(out, &outlines[i], stage, forecasts);
        buffer_add_char(text, '}');
    }
    buffer_add_text(text, "\n]}\n");
}
