/* Writes a diagram for Graphviz or Mermaid. Identifiers are numbers: users' text is only in labels.
 */
#include "report/plan/plan_diagram.h"

#include "base/text.h"

#include <ctype.h>
#include <string.h>

typedef struct Notation {
    const char *head, *tail, *group_end;
    /* `stage` is OUTSIDE_STAGES for the scenario's own frame. */
    void (*open_group)(Buffer *out, size_t cluster, size_t stage, const char *title);
    void (*write_box)(Buffer *out, int32_t index, const Box *box);
    void (*write_arrow)(Buffer *out, const Arrow *arrow);
} Notation;

/* Steps over one character. Gives 0 for a control character or a byte that is not UTF-8. */
static uint32_t next_character(const char **text) {
    uint32_t code = 0;
    size_t length = utf8_decode(*text, strnlen(*text, 4), &code);
    *text += length ? length : 1;
    return !length || code < ' ' || (code >= 0x7F && code < 0xA0) ? 0 : code;
}

/* Graphviz reads `\N` and `&lt;` in a label, and refuses a long literal unless it is in pieces. */
static void write_dot_text(Buffer *out, const char *text) {
    enum { PIECE_LENGTH = 1024 };
    for (size_t count = 1; *text; count++) {
        const char *start = text;
        uint32_t code = next_character(&text);
        if (code == '"' || code == '\\')
            buffer_add_char(out, '\\');
        if (code == '&' || !code)
            buffer_add_text(out, code ? "&amp;" : " ");
        else
            buffer_add(out, start, (size_t)(text - start));
        if (count % PIECE_LENGTH == 0)
            buffer_add_text(out, "\" + \"");
    }
}

static void open_dot_group(Buffer *out, size_t cluster, size_t stage, const char *title) {
    buffer_format(out, "subgraph cluster_%zu_%zu { color=%s; label=\"", cluster, stage,
                  stage == OUTSIDE_STAGES ? "black" : "gray");
    write_dot_text(out, title);
    buffer_add_text(out, "\";");
}

static void write_dot_box(Buffer *out, int32_t index, const Box *box) {
    static const char *const looks[] = {[BOX_TEST] = ", penwidth=2",
                                        [BOX_SCENE] = ", style=rounded",
                                        [BOX_FIXTURE] = ", shape=hexagon",
                                        [BOX_SCENARIO] = ", shape=folder"};
    buffer_format(out, "n%d [label=\"", index);
    write_dot_text(out, box->name);
    if (box->note) {
        buffer_add_text(out, "\\n");
        write_dot_text(out, box->note);
    }
    buffer_format(out, "\"%s%s];",
                  box->is_on_demand ? ", style=\"rounded,dashed\"" : looks[box->kind],
                  box->is_skipped ? ", color=gray, fontcolor=gray40" : "");
}

static void write_dot_arrow(Buffer *out, const Arrow *arrow) {
    buffer_format(out, "n%d -> n%d [label=\"%s\"%s];", arrow->from, arrow->to, arrow->label,
                  arrow->is_loose ? ", style=dashed" : "");
}

/* Mermaid reads HTML, Markdown and its own keywords even within quotes. */
static bool is_plain_in_mermaid(uint32_t code, bool follows_word, unsigned char next) {
    enum { FIRST_ACCENTED_LETTER = 0xC0, FL_LIGATURE = 0xFB02 /* Mermaid's own marker */ };
    if (code > 0x7F)
        return code >= FIRST_ACCENTED_LETTER && code != FL_LIGATURE;
    if (code == ' ')
        return !isupper(next); /* as in `direction TB` */
    if (code == '_' || code == '-' || code == '.')
        return follows_word && isalnum(next);
    return isalnum((int)code);
}

static void write_mermaid_text(Buffer *out, const char *text) {
    for (bool follows_word = false; *text;) {
        const char *start = text;
        uint32_t code = next_character(&text);
        if (is_plain_in_mermaid(code, follows_word, (unsigned char)*text))
            buffer_add(out, start, (size_t)(text - start));
        else
            buffer_format(out, "#%u;", code ? code : ' ');
        follows_word = isalnum((unsigned char)*start);
    }
}

static void open_mermaid_group(Buffer *out, size_t cluster, size_t stage, const char *title) {
    buffer_format(out, "subgraph cluster_%zu_%zu [\"", cluster, stage);
    write_mermaid_text(out, title);
    buffer_add_text(out, "\"]");
}

static void write_mermaid_box(Buffer *out, int32_t index, const Box *box) {
    static const char *const brackets[][2] = {[BOX_TEST] = {"[", "]"},
                                              [BOX_SCENE] = {"(", ")"},
                                              [BOX_FIXTURE] = {"{{", "}}"},
                                              [BOX_SCENARIO] = {"[[", "]]"}};
    buffer_format(out, "n%d%s\"", index, brackets[box->kind][0]);
    write_mermaid_text(out, box->name);
    if (box->note) {
        buffer_add_text(out, "<br>");
        write_mermaid_text(out, box->note);
    }
    buffer_format(out, "\"%s", brackets[box->kind][1]);
    if (box->is_skipped || box->is_on_demand)
        buffer_add_text(out, box->is_skipped ? ":::skipped" : ":::on_demand");
}

static void write_mermaid_arrow(Buffer *out, const Arrow *arrow) {
    buffer_format(out, "n%d %s|\"%s\"| n%d", arrow->from, arrow->is_loose ? "-.->" : "-->",
                  arrow->label, arrow->to);
}

/* Ends the line, and indents the next. */
static Buffer *new_line(Terminal *out, int depth) {
    terminal_end_line(out);
    buffer_format(&out->pending, "%*s", 2 * depth, "");
    return &out->pending;
}

static void write_cluster(Terminal *out, const Notation *notation, const Diagram *diagram,
                          size_t index) {
    const Cluster *cluster = &diagram->clusters.items[index];
    notation->open_group(new_line(out, 1), index, OUTSIDE_STAGES, cluster->name);
    for (size_t group = 0; group < GROUP_COUNT; group++) {
        const IndexVec *boxes = &cluster->groups[group];
        bool is_framed = group != OUTSIDE_STAGES && boxes->count;
        if (is_framed)
            notation->open_group(new_line(out, 2), index, group, stage_name((Stage)group));
        for (size_t i = 0; i < boxes->count; i++)
            notation->write_box(new_line(out, 2 + is_framed), boxes->items[i],
                                &diagram->boxes.items[boxes->items[i]]);
        if (is_framed)
            buffer_add_text(new_line(out, 2), notation->group_end);
    }
    buffer_add_text(new_line(out, 1), notation->group_end);
}

static void write_diagram(Terminal *out, const Diagram *diagram, const Notation *notation) {
    buffer_add_text(&out->pending, notation->head);
    for (size_t i = 0; i < diagram->clusters.count; i++)
        write_cluster(out, notation, diagram, i);
    for (size_t i = 0; i < diagram->arrows.count; i++)
        notation->write_arrow(new_line(out, 1), &diagram->arrows.items[i]);
    buffer_add_text(new_line(out, 0), notation->tail);
}

void diagram_write_dot(Terminal *out, const Diagram *diagram) {
    static const Notation dot = {.head = "digraph plan {\n  rankdir=LR; newrank=true;\n  node "
                                         "[shape=box];\n  edge [fontsize=10];",
                                 .tail = "}\n",
                                 .group_end = "}",
                                 .open_group = open_dot_group,
                                 .write_box = write_dot_box,
                                 .write_arrow = write_dot_arrow};
    write_diagram(out, diagram, &dot);
}

void diagram_write_mermaid(Terminal *out, const Diagram *diagram) {
    static const Notation mermaid = {.head = "flowchart LR",
                                     .tail = "  classDef skipped stroke:#999,color:#888\n"
                                             "  classDef on_demand stroke-dasharray:4 4\n",
                                     .group_end = "end",
                                     .open_group = open_mermaid_group,
                                     .write_box = write_mermaid_box,
                                     .write_arrow = write_mermaid_arrow};
    write_diagram(out, diagram, &mermaid);
}
