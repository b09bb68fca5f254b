#include "results.h"

#include <string.h>

enum {
    LIMIT_MIB = 16,
    OVERHEAD = 16, /* what a row or a value counts beyond its bytes */
    /* The host's values nest 100 deep, and rows, a row and a message are around this one. */
    DEEPEST_JSON = 90
};

Cell cell_of_truth(bool truth) {
    const char *spelling = truth ? "true" : "false";
    return (Cell){CELL_JSON, spelling, strlen(spelling)};
}

static bool is_among(const char *name, const char *const *names, int count) {
    for (int i = 0; i < count; i++)
        if (strcmp(names[i], name) == 0)
            return true;
    return false;
}

void results_begin(Results *results, const Statement *statement, const char **names, int count) {
    for (int i = 0; i < count; i++) {
        if (!is_among(names[i], names, i))
            continue;
        int number = 1;
        const char *name = NULL;
        do
            name = insdog->format("%s_%d", names[i], ++number);
        while (is_among(name, names, count));
        names[i] = name;
    }
    results->statement = statement;
    results->columns = names;
    results->rows = insdog->make_list();
}

static bool admit(Results *results, size_t size) {
    results->size += OVERHEAD + size;
    return results->size <= (size_t)LIMIT_MIB << 20 ||
           statement_fail(results->statement, 0,
                          insdog->format("the rows are larger than the limit of %d MiB; narrow "
                                         "the query, or let it count them",
                                         LIMIT_MIB));
}

bool results_add_row(Results *results) {
    results->row = insdog->make_map();
    insdog->append(results->rows, results->row);
    return admit(results, 0);
}

static const insdog_value *make_blob(const void *bytes, size_t length) {
    insdog_value *blob = insdog->make_map();
    insdog->put(blob, "blob", insdog->make_text(text_hex(bytes, length)));
    return blob;
}

static bool nests_within(const insdog_value *value, int depth) {
    for (size_t i = 0; insdog->kind(value) >= INSDOG_LIST && i < insdog->length(value); i++)
        if (!depth || !nests_within(insdog->item(value, i), depth - 1))
            return false;
    return true;
}

static const insdog_value *make_value(Cell cell) {
    if (cell.kind == CELL_NULL)
        return NULL;
    if (cell.kind == CELL_BLOB)
        return make_blob(cell.data, cell.length);
    const insdog_value *parsed =
        cell.kind == CELL_TEXT ? NULL : insdog->parse_json(cell.data, cell.length);
    return parsed && nests_within(parsed, DEEPEST_JSON)
               ? parsed
               : insdog->make_bytes(cell.data, cell.length);
}

bool results_add_cell(Results *results, int column, Cell cell) {
    const char *name = results->columns[column];
    if (!admit(results, strlen(name) + (cell.kind == CELL_BLOB ? 2 : 1) * cell.length))
        return false;
    insdog->put(results->row, name, make_value(cell));
    return true;
}

void results_give(const Results *results) {
    const insdog_value *rows = results->rows ? results->rows : insdog->make_list();
    insdog->set_result("rows", rows);
    insdog->set_result("count", insdog->make_integer((int64_t)insdog->length(rows)));
    insdog->set_result("changes", insdog->make_integer(results->changes));
}
