#include "script.h"

#include <string.h>

/* What the tokens of a statement have shown so far. */
typedef struct Shape {
    Token verb, previous;
    int depth;         /* of parentheses */
    bool is_past_head; /* which is CREATE and the words that modify it */
    bool is_in_body;   /* of a trigger or a function, whose semicolons end nothing */
    bool owns_numbers; /* its $1 is an argument of what it defines */
    bool has_copy_data;
} Shape;

typedef struct Reader {
    const Source *source;
    Dialect dialect;
    Placeholders placeholders;
    const char *delimiter; /* of statements: a semicolon, or what DELIMITER has set */
    Token token;
    int line; /* of the token */
    Text sql; /* these three are of the statement that is being read */
    Parameter **parameters;
    int parameter_count;
} Reader;

/* The delimiter may be several signs, or the end of a word, as in END$$. */
static Token cut_at_delimiter(Token token, const char *delimiter) {
    if (token.kind != TOKEN_WORD && token.kind != TOKEN_SIGN && token.kind != TOKEN_NAMED)
        return token;
    if (text_starts_with(token.start, delimiter))
        return (Token){TOKEN_SIGN, token.start, token.start + strlen(delimiter)};
    for (const char *at = token.start; at < token.end; at++)
        if (text_starts_with(at, delimiter))
            token.end = at;
    return token;
}

static void advance(Reader *reader) {
    reader->line += text_count_line_breaks(reader->token.start, reader->token.end);
    reader->token = token_after(reader->dialect, reader->token);
    if (reader->dialect == DIALECT_MARIADB)
        reader->token = cut_at_delimiter(reader->token, reader->delimiter);
}

/* Goes on at `place`, taking the text from the token to there as space. */
static void skip_to(Reader *reader, const char *place) {
    reader->token = (Token){TOKEN_SPACE, reader->token.start, place};
    advance(reader);
}

static bool fail(const Reader *reader, const char *message) {
    return source_fail(reader->source, reader->line, message);
}

static void note_head(Shape *shape, Dialect dialect, Token token) {
    shape->is_past_head =
        !token_is(shape->verb, "CREATE") ||
        !(token_is(token, "CREATE") || token_is(token, "OR") || token_is(token, "REPLACE") ||
          token_is(token, "TEMP") || token_is(token, "TEMPORARY"));
    shape->is_in_body = dialect == DIALECT_SQLITE && token_is(token, "TRIGGER");
    shape->owns_numbers =
        token_is(token, "PREPARE") || token_is(token, "FUNCTION") || token_is(token, "PROCEDURE");
}

static void note_token(Shape *shape, Dialect dialect, Token token) {
    Token previous = shape->previous;
    if (!shape->is_past_head)
        note_head(shape, dialect, token);
    shape->depth += token_is(token, "(") - token_is(token, ")");
    if (shape->owns_numbers && token_is(previous, "BEGIN") && token_is(token, "ATOMIC"))
        shape->is_in_body = true;
    if (token_is(token, "END") && (token_is(previous, ";") || token_is(previous, "ATOMIC")))
        shape->is_in_body = false;
    if (token_is(shape->verb, "COPY") && !shape->depth && token_is(previous, "FROM"))
        shape->has_copy_data = token_is(token, "STDIN");
    shape->previous = token;
}

static bool write_parameter(Reader *reader) {
    Parameter *parameter =
        placeholders_find_parameter(&reader->placeholders, reader->token, reader->line);
    if (!parameter)
        return false;
    if (!parameter->number) {
        reader->parameters[reader->parameter_count++] = parameter;
        parameter->number = reader->parameter_count;
    }
    Text *sql = &reader->sql;
    bool follows_word = sql->length && is_word_character(sql->data[sql->length - 1]);
    TEXT_ADD(sql, insdog->format("%s%c%d%s", follows_word ? " " : "",
                                 reader->dialect == DIALECT_POSTGRES ? '$' : '?', parameter->number,
                                 is_word_character(*reader->token.end) ? " " : ""));
    return true;
}

static bool write_token(Reader *reader, const Shape *shape) {
    Token token = reader->token;
    if (token.kind == TOKEN_UNCLOSED)
        return fail(reader, "a quote or comment starts here and is never closed");
    if (text_starts_with(token.start, "${"))
        return fail(reader, "${...} is not expanded in SQL: pass values in 'params' and names in "
                            "'identifiers'. For a dollar-quoted {, write $$ {");
    if (token_is(token, "\\") && reader->dialect != DIALECT_MARIADB)
        return fail(reader, "a backslash command of psql is not SQL");
    if (token.kind == TOKEN_IDENTIFIER)
        return placeholders_write_identifier(&reader->placeholders, token, reader->line,
                                             &reader->sql);
    if (!(shape->owns_numbers && *token.start == '$') &&
        placeholders_is_parameter(&reader->placeholders, shape->previous, token))
        return write_parameter(reader);
    text_add_bytes(&reader->sql, token.start, (size_t)(token.end - token.start));
    return true;
}

static const char *next_line(const char *at) {
    at += strcspn(at, "\n");
    return at + (*at == '\n');
}

static bool ends_copy_data(const char *line) {
    return !*line || (text_starts_with(line, "\\.") && strchr("\r\n", line[2]));
}

/* As in psql: from the next line to one that is `\.`, or to the end. */
static bool read_copy_data(Reader *reader, Statement *statement) {
    const char *data = next_line(reader->token.start);
    if (token_after_space(reader->dialect, reader->token).start < data)
        return fail(reader, "the data of COPY must start on the next line");
    const char *end = data;
    while (!ends_copy_data(end))
        end = next_line(end);
    statement->copy_data = data;
    statement->copy_length = (size_t)(end - data);
    skip_to(reader, next_line(end));
    return true;
}

static void take_parameters(Reader *reader, Statement *statement) {
    size_t size = (size_t)reader->parameter_count * sizeof(Parameter *);
    statement->parameters = memcpy(insdog->allocate(size), reader->parameters, size);
    statement->parameter_count = reader->parameter_count;
    while (reader->parameter_count)
        reader->parameters[--reader->parameter_count]->number = 0;
}

static bool ends_statement(const Reader *reader, const Shape *shape) {
    return reader->token.kind == TOKEN_END ||
           (token_is(reader->token, reader->delimiter) && shape->depth <= 0 && !shape->is_in_body);
}

static Statement *read_statement(Reader *reader) {
    Statement *statement = insdog->allocate(sizeof(Statement));
    *statement = (Statement){.source = reader->source, .line = reader->line, .verb = reader->token};
    Shape shape = {.verb = reader->token};
    size_t length = 0; /* less final space */
    for (reader->sql.length = 0; !ends_statement(reader, &shape); advance(reader)) {
        if (!write_token(reader, &shape))
            return NULL;
        if (reader->token.kind == TOKEN_SPACE)
            continue;
        note_token(&shape, reader->dialect, reader->token);
        length = reader->sql.length;
    }
    statement->sql = text_copy(reader->sql.data, length);
    take_parameters(reader, statement);
    return !shape.has_copy_data || read_copy_data(reader, statement) ? statement : NULL;
}

/* pg_dump puts these around its output, to turn off psql's commands, which we never run. */
static bool is_dump_guard(const char *at) {
    return text_starts_with(at, "\\restrict ") || text_starts_with(at, "\\unrestrict ");
}

/* Follows a DELIMITER line of the mariadb client. One without a word is left for the server. */
static bool take_delimiter(Reader *reader) {
    const char *word = reader->token.end + strspn(reader->token.end, " \t");
    size_t length = strcspn(word, " \t\r\n");
    if (reader->dialect != DIALECT_MARIADB || !token_is(reader->token, "DELIMITER") || !length)
        return false;
    reader->delimiter = text_copy(word, length);
    skip_to(reader, word + length);
    return true;
}

static bool find_statement(Reader *reader) {
    for (;;) {
        if (reader->token.kind == TOKEN_SPACE || token_is(reader->token, reader->delimiter))
            advance(reader);
        else if (is_dump_guard(reader->token.start))
            skip_to(reader, next_line(reader->token.start));
        else if (!take_delimiter(reader))
            return reader->token.kind != TOKEN_END;
    }
}

bool script_read(const Source *source, Dialect dialect, const Statement **first) {
    Reader reader = {.source = source,
                     .dialect = dialect,
                     .delimiter = ";",
                     .token = token_before(source->text),
                     .line = 1};
    if (!placeholders_read(&reader.placeholders, source, dialect))
        return false;
    reader.parameters =
        insdog->allocate(insdog->length(reader.placeholders.params) * sizeof(Parameter *));
    Statement head = {0};
    for (Statement *last = &head; find_statement(&reader); last = last->next)
        if (!(last->next = read_statement(&reader)))
            return false;
    *first = head.next;
    return placeholders_check_all_used(&reader.placeholders);
}

bool statement_writes_rows(const Statement *statement) {
    Token verb = statement->verb;
    return token_is(verb, "INSERT") || token_is(verb, "UPDATE") || token_is(verb, "DELETE") ||
           token_is(verb, "REPLACE");
}

static int line_at(const Statement *statement, size_t offset) {
    const char *sql = statement->sql;
    return statement->line + text_count_line_breaks(sql, sql + strnlen(sql, offset));
}

bool statement_fail(const Statement *statement, size_t offset, const char *message) {
    return source_fail(statement->source, line_at(statement, offset), message);
}

bool statement_reject(const Statement *statement, size_t offset, StatementError error) {
    const char *place = source_place(statement->source, line_at(statement, offset));
    const char *failure = insdog->format("%s: %s", place, error.shown);
    if (!insdog->reads_result("error")) {
        insdog->fail("%s", failure);
        return false;
    }
    insdog_value *result = insdog->make_map();
    insdog->put(result, "code", insdog->make_text(error.code));
    insdog->put(result, "message", insdog->make_text(error.message));
    insdog->set_result("error", result);
    insdog->explain("%s", failure);
    insdog->fail_unless_expected("error", failure);
    return false;
}

void statement_warn(const Statement *statement, const char *message) {
    insdog->warn("%s: %s", source_place(statement->source, statement->line), message);
}

/* Text is neither escaped nor cut short, or a secret in it could not be masked. */
void statement_explain(const Statement *statement) {
    insdog->explain("%s: %s", source_place(statement->source, statement->line), statement->sql);
    for (int i = 0; i < statement->parameter_count; i++) {
        const Parameter *parameter = statement->parameters[i];
        int kind = insdog->kind(parameter->value);
        const char *quote = kind == INSDOG_TEXT ? "'" : "";
        insdog->explain("  %d (%s) = %s%s%s", i + 1, parameter->name, quote,
                        kind == INSDOG_NULL ? "NULL" : insdog->text(parameter->value), quote);
    }
}
