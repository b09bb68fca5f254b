/* The acts `receive` and `stop`. */
#include "../shared/clock.h"
#include "../shared/credential_fields.h"
#include "../sources/source.h"
#include "reader.h"

#include <stdlib.h>
#include <string.h>
#include <unistd.h>

enum { DEFAULT_WAIT_MS = 10000, MOST_SHOWN = 10, LONGEST_SHOWN = 4096, MOST_MESSAGES = 100000 };
/* A source's end is noticed at once, unless another process holds its log open. */
enum { LOOK_INTERVAL_MS = 100 };

typedef struct SourceKind {
    const char *name;
    const char *payload; /* the field that the payload is */
    const char *fields;  /* each between spaces */
} SourceKind;

static const SourceKind kinds[] = {
    {"mock", "body", " method path query headers body json form matched refused "},
    {"mailbox", "text", " from to subject text html links headers attachments refused "},
    {"WebSocket", "text", " text json closed "},
    {"stream", "text", " event id text json closed "},
};
static const SourceKind output = {"service", "text", " text json "};

/* The ids of messages that follow each other and have all been received. */
typedef struct Span {
    int64_t first, last;
} Span;

typedef struct Reception {
    const insdog_value *source, *where;
    const SourceKind *kind;
    const char *key; /* under which the unit remembers what it has received */
    Span *spans;     /* those, in order, and then one for each of `messages` */
    size_t recalled;
    int64_t previous;       /* the id of the latest message if that has been received, else -1 */
    insdog_value *messages; /* that meet `where` */
    size_t others;          /* how many did not */
    const insdog_value *latest_others[MOST_SHOWN];
    Reader reader;
} Reception;

static const insdog_value *expanded(const char *option) {
    return insdog->option(option) ? insdog->expand(insdog->option(option)) : NULL;
}

static bool is_true(const insdog_value *state, const char *name) {
    return insdog->boolean(insdog->get(state, name), false);
}

static const SourceKind *kind_of(const insdog_value *source) {
    const char *name = insdog->text(insdog->get(source, "kind"));
    for (size_t i = 0; name && i < sizeof kinds / sizeof *kinds; i++)
        if (strcmp(kinds[i].name, name) == 0 && insdog->get(source, "folder"))
            return &kinds[i];
    if (!name && insdog->get(source, "log"))
        return &output;
    insdog->error("'from' must be a whole source: the variable that the `as` of mock, mailbox or "
                  "connect names, or the result `service` of start");
    return NULL;
}

/* A misspelt field matches no message, and so would prove that none came. */
static bool names_known_fields(const Reception *self) {
    for (size_t i = 0; i < insdog->length(self->where); i++) {
        const char *path = insdog->key(self->where, i);
        const char *field =
            *path == '$' ? "json" : insdog->format("%.*s", (int)strcspn(path, ".["), path);
        if (strstr(self->kind->fields, insdog->format(" %s ", field)) ||
            (strcmp(field, "xpath") == 0 && strcmp(self->kind->payload, "body") == 0))
            continue;
        insdog->error("a message of a %s has no '%s', so `where` cannot be judged; it has:%.*s",
                      self->kind->name, field, (int)strlen(self->kind->fields) - 1,
                      self->kind->fields);
        return false;
    }
    return true;
}

static const insdog_value *message_of(const SourceKind *kind, Record record) {
    const insdog_value *fields = insdog->parse_json(record.fields, record.fields_length);
    insdog_value *message = insdog->make_map();
    for (size_t i = 0; i < insdog->length(fields); i++)
        insdog->put(message, insdog->key(fields, i), insdog->item(fields, i));
    if (insdog->get(fields, "refused"))
        return message;
    insdog->put(message, kind->payload, insdog->make_bytes(record.payload, record.payload_length));
    const insdog_value *json = strstr(kind->fields, " json ")
                                   ? insdog->parse_json(record.payload, record.payload_length)
                                   : NULL;
    if (json)
        insdog->put(message, "json", json);
    return message;
}

static const char *refusal_of(const insdog_value *message) {
    return insdog->format("what a message holds cannot be judged, since it was refused: %s",
                          insdog->text(insdog->get(message, "refused")));
}

/* As `meets`. A refused message lacks fields, which must not prove that they were not sent. */
static int meets_where(const insdog_value *message, const insdog_value *where) {
    if (!where || !insdog->get(message, "refused"))
        return where ? insdog->meets(message, where) : 1;
    insdog_value *known = insdog->make_map();
    for (size_t i = 0; i < insdog->length(where); i++) {
        const char *path = insdog->key(where, i);
        if (insdog->get(message, insdog->format("%.*s", (int)strcspn(path, ".["), path)))
            insdog->put(known, path, insdog->item(where, i));
    }
    int meets = insdog->length(known) ? insdog->meets(message, known) : 1;
    if (meets <= 0 || insdog->length(known) == insdog->length(where))
        return meets;
    insdog->error("%s", refusal_of(message));
    return -1;
}

static int compare_spans(const void *left, const void *right) {
    const Span *one = left;
    const Span *other = right;
    return (one->first > other->first) - (one->first < other->first);
}

static int compare_with_span(const void *id, const void *span) {
    return (*(const int64_t *)id > ((const Span *)span)->last) -
           (*(const int64_t *)id < ((const Span *)span)->first);
}

/* Takes what has arrived, up to `most` messages that meet `where`. False if the step has failed. */
static bool take_arrived(Reception *self, bool is_finished, size_t most) {
    Record record;
    while (insdog->length(self->messages) < most && insdog->time_left() &&
           reader_next(&self->reader, is_finished, &record)) {
        int64_t previous = self->previous;
        self->previous = record.id;
        if (bsearch(&record.id, self->spans, self->recalled, sizeof(Span), compare_with_span))
            continue;
        const insdog_value *message = message_of(self->kind, record);
        int meets = meets_where(message, self->where);
        if (meets < 0)
            return false;
        if (meets) {
            self->spans[self->recalled + insdog->length(self->messages)] =
                (Span){previous < 0 ? record.id : previous, record.id};
            insdog->append(self->messages, message);
        } else {
            self->previous = -1;
            self->latest_others[self->others++ % MOST_SHOWN] = message;
        }
    }
    return !self->reader.has_failed && insdog->time_left();
}

/* A payload that is there in decoded form too is left out, since its credentials would not be
 * recognised in every encoding. */
static const char *json_to_show(const SourceKind *kind, const insdog_value *message) {
    bool is_decoded = insdog->get(message, "json") || insdog->length(insdog->get(message, "form"));
    insdog_value *shown = insdog->make_map();
    for (size_t i = 0; i < insdog->length(message); i++)
        if (!is_decoded || strcmp(insdog->key(message, i), kind->payload) != 0)
            insdog->put(shown, insdog->key(message, i), insdog->item(message, i));
    return insdog->json(shown);
}

static const char *without_credentials(const char *json) {
    const char *shown = "";
    const char *rest = json;
    size_t length = 0;
    for (const char *value; (value = credential_field_find(json, rest, &length));
         rest = value + length)
        shown = insdog->format("%s%.*s***", shown, (int)(value - rest), rest);
    return insdog->format("%s%s", shown, rest);
}

/* A message is shown whole or not at all, since a secret that is cut short cannot be masked. */
static void show(const Reception *self, const char *label, const insdog_value *message) {
    const char *json = json_to_show(self->kind, message);
    if (strlen(json) <= LONGEST_SHOWN)
        insdog->explain("%s: %s", label, without_credentials(json));
    else
        insdog->explain("%s: a message of %zu bytes", label, strlen(json));
}

static void show_messages(const Reception *self) {
    for (size_t i = 0; i < insdog->length(self->messages) && i < MOST_SHOWN; i++)
        show(self, "received", insdog->item(self->messages, i));
    for (size_t i = self->others > MOST_SHOWN ? self->others - MOST_SHOWN : 0; i < self->others;
         i++)
        show(self, "came instead", self->latest_others[i % MOST_SHOWN]);
}

static void recall_received(Reception *self, size_t most_new) {
    const insdog_value *bytes = insdog->recall(self->key);
    self->recalled = insdog->length(bytes) / sizeof(Span);
    self->spans = insdog->allocate((self->recalled + most_new) * sizeof(Span));
    self->previous = -1;
    if (self->recalled)
        memcpy(self->spans, insdog->text(bytes), self->recalled * sizeof(Span));
}

static void remember_received(const Reception *self) {
    Span *spans = self->spans;
    size_t count = self->recalled + insdog->length(self->messages);
    size_t kept = 0;
    qsort(spans, count, sizeof(Span), compare_spans);
    for (size_t i = 0; i < count; i++)
        if (!kept || spans[i].first > spans[kept - 1].last)
            spans[kept++] = spans[i];
        else if (spans[i].last > spans[kept - 1].last)
            spans[kept - 1].last = spans[i].last;
    insdog->remember(self->key, insdog->make_bytes(spans, kept * sizeof(Span)));
}

static bool is_running(const Reception *self) {
    return self->kind == &output ? is_true(insdog->service_state(self->source), "running")
                                 : source_is_alive(self->source);
}

/* A connection that closed before the test began is silent, and would prove that nothing came. */
static bool refuse_if_closed_earlier(const Reception *self) {
    if (!self->reader.passed || !strstr(self->kind->fields, " closed "))
        return false;
    Reader earlier = reader_open(self->reader.path, false, self->reader.passed);
    Record last;
    bool is_closed = reader_next(&earlier, false, &last) &&
                     insdog->get(insdog->parse_json(last.fields, last.fields_length), "closed");
    reader_close(&earlier);
    if (is_closed)
        insdog->error("the %s had closed before this test began, so what it would have received "
                      "cannot be judged",
                      self->kind->name);
    return is_closed;
}

/* Waits for `most` messages, or for that time. False if the step has failed. A source that ends
 * unasked may have missed some. */
static bool gather(Reception *self, int64_t milliseconds, size_t most) {
    bool has_ended = false;
    for (int64_t end = now_ms() + milliseconds + (milliseconds > 0);;) {
        int64_t left = end - now_ms();
        has_ended = !is_running(self);
        if (!take_arrived(self, has_ended, most) || refuse_if_closed_earlier(self))
            return false;
        if (insdog->length(self->messages) == most)
            return true;
        if (has_ended || left <= 0)
            break;
        reader_wait(&self->reader, left < LOOK_INTERVAL_MS ? (int)left : LOOK_INTERVAL_MS);
    }
    if (!has_ended || is_true(insdog->service_state(self->source), "stopped"))
        return true;
    insdog->error(
        "the %s has ended, so what it would have received cannot be judged; its log is %s",
        self->kind->name, insdog->text(insdog->get(self->source, "log")));
    return false;
}

static void forbid_missing_fields(const SourceKind *kind, const insdog_value *refused) {
    for (const char *at = kind->fields + 1; *at; at = strchr(at, ' ') + 1) {
        const char *field = insdog->format("%.*s", (int)strcspn(at, " "), at);
        if (!insdog->get(refused, field))
            insdog->error_if_read(field, refusal_of(refused));
    }
}

static void receive_first(Reception *self, const insdog_value *within) {
    int64_t milliseconds = insdog->milliseconds(within, DEFAULT_WAIT_MS);
    if (!gather(self, milliseconds, 1))
        return;
    const insdog_value *message = insdog->item(self->messages, 0);
    for (size_t i = 0; i < insdog->length(message); i++)
        insdog->set_result(insdog->key(message, i), insdog->item(message, i));
    if (insdog->get(message, "refused"))
        forbid_missing_fields(self->kind, message);
    if (message)
        return;
    const char *limit = is_running(self)
                            ? insdog->format("within %s", within ? insdog->text(within) : "10s")
                            : "before it was stopped";
    if (self->others)
        insdog->fail("no message of the %s met `where` %s; %zu did not", self->kind->name, limit,
                     self->others);
    else
        insdog->fail("no message came from the %s %s", self->kind->name, limit);
}

static void receive_all(Reception *self, const insdog_value *duration) {
    if (!gather(self, insdog->milliseconds(duration, 0), MOST_MESSAGES + 1))
        return;
    if (insdog->length(self->messages) > MOST_MESSAGES)
        insdog->error("more than the limit of %d messages meet `where`", MOST_MESSAGES);
    insdog->set_result("messages", self->messages);
    insdog->set_result("count", insdog->make_integer((int64_t)insdog->length(self->messages)));
}

/* -1 if the step has failed. */
static int64_t find_start(const Reception *self) {
    const char *since = insdog->text(expanded("since"));
    if (since && strcmp(since, "open") != 0) {
        insdog->error("'since' can only be `open`, not '%s'", since);
        return -1;
    }
    if (self->kind != &output)
        return since ? 0 : insdog->unit_began();
    const insdog_value *state = insdog->service_state(self->source);
    return !state ? -1 : since ? 0 : insdog->integer(insdog->get(state, "log_start"), 0);
}

/* The act takes its options as written, since `where` is expanded as it is judged. It is expanded
 * here too, for an undefined variable must fail the step even if no message comes. */
static void receive(void) {
    Reception self = {.source = expanded("from"),
                      .where = insdog->option("where"),
                      .messages = insdog->make_list()};
    if (insdog->option("for") && insdog->option("within")) {
        insdog->error("'for' and 'within' exclude each other");
        return;
    }
    self.kind =
        self.source && (!self.where || insdog->expand(self.where)) ? kind_of(self.source) : NULL;
    int64_t since = self.kind && names_known_fields(&self) ? find_start(&self) : -1;
    if (since < 0)
        return;
    const char *path =
        insdog->text(insdog->get(self.source, self.kind == &output ? "log" : "folder"));
    self.key = insdog->format("received from %s", path);
    recall_received(&self, insdog->option("for") ? MOST_MESSAGES + 1 : 1);
    self.reader = reader_open(path, self.kind == &output, since);
    if (insdog->option("for"))
        receive_all(&self, expanded("for"));
    else
        receive_first(&self, expanded("within"));
    reader_close(&self.reader);
    remember_received(&self);
    show_messages(&self);
}

static void stop(void) {
    enum { LONGEST_PAUSE_US = 20000 };
    const insdog_value *service = insdog->option("service");
    const char *signal = insdog->text(insdog->option("signal"));
    if (!insdog->signal_service(service, signal ? signal : "TERM"))
        return;
    const insdog_value *state = NULL;
    for (useconds_t pause = 500;
         is_true(state = insdog->service_state(service), "running") && insdog->time_left();
         pause = pause < LONGEST_PAUSE_US ? 2 * pause : pause)
        usleep(pause);
    static const char *const results[] = {"exit", "signal"};
    for (size_t i = 0; i < sizeof results / sizeof *results; i++)
        if (insdog->get(state, results[i]))
            insdog->set_result(results[i], insdog->get(state, results[i]));
    for (size_t i = 0; !insdog->get(state, "exit") && i < sizeof results / sizeof *results; i++)
        insdog->error_if_read(results[i],
                              "how the service ended is unknown, since this run is not its parent");
}

INSDOG_PLUGIN {
    insdog->add_act("receive", receive, INSDOG_VERBATIM,
                    "Waits for a message of a mock, a mailbox, a connection or a service's output");
    insdog->add_option("from", INSDOG_REQUIRED | INSDOG_SHORTHAND, "the source");
    insdog->add_option("where", INSDOG_EXPECTATIONS,
                       "what the message must be like, as in `expect`");
    insdog->add_option("within", INSDOG_DURATION, "how long to wait for the first; default: 10s");
    insdog->add_option("for", INSDOG_DURATION,
                       "wait this long, and give all as `messages` and `count`");
    insdog->add_option("since", INSDOG_SCALAR, "`open` sees messages from before this test too");
    insdog->add_example("receive: {from: \"${payments}\", where: {path: /charges}}");

    insdog->add_act("stop", stop, 0, "Signals a service, and waits for its end");
    insdog->add_option("service", INSDOG_REQUIRED | INSDOG_SHORTHAND,
                       "the result `service` of start, or a source");
    insdog->add_option("signal", INSDOG_SCALAR, "such as INT or KILL; default: TERM");
    insdog->add_result("exit", "its exit status, as a shell would report it");
    insdog->add_result("signal", "the signal that ended it, such as SIGTERM, if one did");
    insdog->add_example("stop: {service: \"${worker}\", signal: INT}");
}
