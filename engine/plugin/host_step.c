/* The table's functions for the step that runs. Most are messages to the program. */
#include "base/files.h"
#include "plugin/host.h"
#include "process/spin.h"

#include <errno.h>
#include <stdio.h>
#include <string.h>
#include <unistd.h>

enum { MOST_HELD = 64 * 1024 };

void host_flush(void) {
    if (!file_write_all(host.channel, host.outbox.data, host.outbox.length))
        _exit(EXIT_FAILURE);
    buffer_set_length(&host.outbox, 0);
}

/* This also finds a list that holds itself. */
static bool is_deeper(const Value *value, int levels) {
    if (value_is_scalar(value))
        return false;
    bool found = levels == 0;
    for (size_t i = 0; !found && i < value->length; i++)
        found =
            is_deeper(value->kind == VALUE_MAP ? value_at(value, i) : value->items[i], levels - 1);
    return found;
}

static bool nests_too_deeply(Message message) {
    for (size_t i = 0; i < WIRE_MOST_PARTS && message.parts[i]; i++)
        if (is_deeper(message.parts[i], VALUE_MAX_DEPTH))
            return true;
    return false;
}

void host_tell(Message message) {
    if (host.is_declaring) {
        host_refuse("its init calls a function that only a step may call");
        return;
    }
    if (nests_too_deeply(message))
        host_fail("what the plugin gives nests deeper than the limit of %d", VALUE_MAX_DEPTH);
    else if (!wire_put(&host.outbox, message))
        host_fail("what the plugin gives is larger than the limit of %d MiB", WIRE_LIMIT_MIB);
    if (host.outbox.length > MOST_HELD)
        host_flush();
}

Message host_receive(void) {
    Message message = {0};
    if (host.inbox.taken == host.inbox.bytes.length)
        spin_poll(&(struct pollfd){host.channel, POLLIN, 0}, 1);
    for (WireState state = 0;
         (state = wire_take(&host.inbox, &host.arena, &message)) != WIRE_WHOLE;) {
        long got = state == WIRE_PARTIAL ? wire_read(&host.inbox, host.channel) : 0;
        if (got == 0 || (got < 0 && errno != EINTR))
            _exit(EXIT_FAILURE);
    }
    return message;
}

static const Value *ask(Message question) {
    if (host.is_declaring || nests_too_deeply(question) || !wire_put(&host.outbox, question)) {
        host_tell(question); /* which says why not */
        return NULL;
    }
    host_flush();
    return host_receive().parts[0];
}

static const Value *text_of(const char *text) {
    return value_text(&host.arena, text ? text : "");
}

static void tell_failure(WireKind kind, const char *text) {
    if (host.is_declaring)
        host_refuse("its init failed: %s", text);
    else
        host_tell((Message){kind, {text_of(text)}});
}

void host_fail(const char *format, ...) {
    va_list arguments;
    va_start(arguments, format);
    tell_failure(WIRE_ERROR, host_vformat(format, arguments));
    va_end(arguments);
}

static void fail(const char *format, ...) PRINTF_LIKE(1, 2);
static void fail(const char *format, ...) {
    va_list arguments;
    va_start(arguments, format);
    tell_failure(WIRE_FAIL, host_vformat(format, arguments));
    va_end(arguments);
}

static const insdog_value *option(const char *name) {
    const Value *value = host.options;
    while (value && *name) {
        size_t length = strcspn(name, ".");
        value = value_get(value, arena_text(&host.arena, name, length));
        name += length + (name[length] == '.');
    }
    return to_plugin(value);
}

static const insdog_value *variable(const char *name) {
    return to_plugin(ask((Message){WIRE_VARIABLE, {text_of(name)}}));
}

static const insdog_value *expand(const insdog_value *value) {
    return to_plugin(ask((Message){WIRE_EXPAND, {from_plugin(value)}}));
}

/* The program alone says when time is up: unlike ours, its clock stands still during Ctrl-Z. */
static int64_t time_left(void) {
    Micros left = host.deadline - clock_monotonic();
    if (host.must_stop)
        return 0;
    return left > MILLISECOND ? left / MILLISECOND : 1;
}

static void fail_unless_expected(const char *result, const char *message) {
    host_tell((Message){WIRE_OBJECTION, {text_of(result), text_of(message)}});
}

static void error_if_read(const char *result, const char *message) {
    host_tell((Message){WIRE_UNTRUSTED, {text_of(result), text_of(message)}});
}

static void warn(const char *format, ...) PRINTF_LIKE(1, 2);
static void warn(const char *format, ...) {
    va_list arguments;
    va_start(arguments, format);
    host_tell((Message){WIRE_WARNING, {text_of(host_vformat(format, arguments))}});
    va_end(arguments);
}

static void skip(const char *format, ...) PRINTF_LIKE(1, 2);
static void skip(const char *format, ...) {
    va_list arguments;
    va_start(arguments, format);
    host_tell((Message){WIRE_SKIP, {text_of(host_vformat(format, arguments))}});
    va_end(arguments);
}

static void set_result(const char *name, const insdog_value *value) {
    host_tell((Message){WIRE_RESULT, {text_of(name), from_plugin(value)}});
}

static void mark_cut(const char *name) {
    host_tell((Message){WIRE_CUT, {text_of(name)}});
}

static void set_export(const char *name, const insdog_value *value) {
    host_tell((Message){WIRE_EXPORT, {text_of(name), from_plugin(value)}});
}

static int expect_holds(void) {
    return ask((Message){.kind = WIRE_EXPECT_HOLDS}) != NULL;
}

static void assert_variables(const insdog_value *expectations) {
    if (from_plugin(expectations)->kind == VALUE_MAP)
        host_tell((Message){WIRE_ASSERT, {from_plugin(expectations)}});
    else
        host_fail("expectations must be a mapping");
}

/* Lines stay out of the arena, so that a function may give any number of them. */
static void log_line(const char *format, ...) PRINTF_LIKE(1, 2);
static void log_line(const char *format, ...) {
    va_list arguments;
    va_start(arguments, format);
    (void)vprintf(format, arguments);
    (void)putchar('\n');
    va_end(arguments);
}

static void explain(const char *format, ...) PRINTF_LIKE(1, 2);
static void explain(const char *format, ...) {
    Buffer text = {0};
    BUFFER_FORMAT_ARGUMENTS(&text, format);
    Value line = {.kind = VALUE_TEXT, .length = (uint32_t)text.length, .text = buffer_text(&text)};
    host_tell((Message){WIRE_EXPLAIN, {&line}});
    buffer_free(&text);
}

static void attach(const char *name, const void *data, size_t length) {
    Value bytes = {.kind = VALUE_TEXT, .length = (uint32_t)length, .text = length ? data : ""};
    if (length <= (size_t)WIRE_LIMIT_MIB << 20)
        host_tell((Message){WIRE_ATTACH, {text_of(name), &bytes}});
    else
        host_fail("the attachment '%s' is larger than the limit of %d MiB", name, WIRE_LIMIT_MIB);
}

/* At once, since the function may print it and then crash. */
static void add_secret(const char *text) {
    host_tell((Message){WIRE_SECRET, {text_of(text)}});
    if (!host.is_declaring)
        host_flush();
}

static int free_port(void) {
    const Value *answer = ask((Message){.kind = WIRE_FREE_PORT});
    int64_t port = 0;
    return answer && value_to_integer(answer, &port) ? (int)port : 0;
}

static const char *temp_dir(void) {
    const Value *path = ask((Message){.kind = WIRE_TEMP_DIR});
    return path ? path->text : NULL;
}

static const insdog_value *start_service(const insdog_value *command, const insdog_value *env) {
    const Value *words = from_plugin(command);
    const Value *entries =
        env ? from_plugin(env) : value_collection(&host.arena, VALUE_MAP, NULL, 0);
    if (words->kind == VALUE_LIST && words->length && entries->kind == VALUE_MAP)
        return to_plugin(ask((Message){WIRE_START_SERVICE, {words, entries}}));
    host_fail("start_service takes a list of words, and a mapping or NULL");
    return NULL;
}

static int reads_result(const char *name) {
    for (size_t i = 0; name && host.unread_results && i < host.unread_results->length; i++)
        if (strcmp(host.unread_results->items[i]->text, name) == 0)
            return false;
    return ask((Message){WIRE_READS_RESULT, {text_of(name)}}) != NULL;
}

static void hold(insdog_function *release) {
    host.release = release;
    host_tell((Message){.kind = WIRE_HOLD});
}

static void release_others(void) {
    ask((Message){.kind = WIRE_RELEASE_OTHERS});
}

/* The worker waits, so that the program sees the file as it is before the plugin opens it. */
static void declare_file(WireKind kind, const char *path) {
    if (!(host.records_files || host.is_declaring) || !path || !*path)
        return;
    int cause = errno;
    ask((Message){kind, {text_of(path)}});
    errno = cause;
}

static void reads_file(const char *path) {
    declare_file(WIRE_READS_FILE, path);
}

static void writes_file(const char *path) {
    declare_file(WIRE_WRITES_FILE, path);
}

static int defer(const char *act, const insdog_value *options) {
    bool is_declared = false;
    for (size_t i = 0; act && i < host.functions.count; i++)
        is_declared |=
            !host.functions.items[i].is_scene && strcmp(host.functions.items[i].name, act) == 0;
    if (is_declared && from_plugin(options)->kind == VALUE_MAP)
        return ask((Message){WIRE_DEFER, {text_of(act), from_plugin(options)}}) != NULL;
    host_fail("defer takes the name of one of the plugin's acts, and a mapping");
    return false;
}

static int64_t ask_number(Message question, int64_t fallback) {
    const Value *answer = ask(question);
    int64_t number = 0;
    return answer && value_to_integer(answer, &number) ? number : fallback;
}

static int64_t unit_began(void) {
    return ask_number((Message){.kind = WIRE_UNIT_BEGAN}, 0);
}

static void remember(const char *key, const insdog_value *value) {
    host_tell((Message){WIRE_REMEMBER, {text_of(key), from_plugin(value)}});
}

static const insdog_value *recall(const char *key) {
    return to_plugin(ask((Message){WIRE_RECALL, {text_of(key)}}));
}

static int meets(const insdog_value *map, const insdog_value *expectations) {
    if (from_plugin(map)->kind == VALUE_MAP && from_plugin(expectations)->kind == VALUE_MAP)
        return (int)ask_number((Message){WIRE_MEETS, {from_plugin(map), from_plugin(expectations)}},
                               -1);
    host_fail("expectations and what they judge must be mappings");
    return -1;
}

static const Value *log_of(const insdog_value *service) {
    return text_of(value_get_text(from_plugin(service), "log"));
}

static const insdog_value *service_state(const insdog_value *service) {
    return to_plugin(ask((Message){WIRE_SERVICE_STATE, {log_of(service)}}));
}

static int signal_service(const insdog_value *service, const char *signal) {
    return ask((Message){WIRE_SIGNAL_SERVICE, {log_of(service), text_of(signal)}}) != NULL;
}

static void check_openapi(const insdog_value *response) {
    if (from_plugin(response)->kind == VALUE_MAP)
        host_tell((Message){WIRE_OPENAPI, {from_plugin(response)}});
    else
        host_fail("check_openapi takes a mapping");
}

void host_offer_step(insdog_host *table) {
    table->check_openapi = check_openapi;
    table->unit_began = unit_began;
    table->remember = remember;
    table->recall = recall;
    table->meets = meets;
    table->service_state = service_state;
    table->signal_service = signal_service;
    table->defer = defer;
    table->reads_file = reads_file;
    table->writes_file = writes_file;
    table->reads_result = reads_result;
    table->hold = hold;
    table->release_others = release_others;
    table->fail = fail;
    table->log = log_line;
    table->option = option;
    table->variable = variable;
    table->expand = expand;
    table->time_left = time_left;
    table->fail_unless_expected = fail_unless_expected;
    table->warn = warn;
    table->error = host_fail;
    table->error_if_read = error_if_read;
    table->skip = skip;
    table->set_result = set_result;
    table->mark_cut = mark_cut;
    table->set_export = set_export;
    table->expect_holds = expect_holds;
    table->assert_variables = assert_variables;
    table->explain = explain;
    table->attach = attach;
    table->add_secret = add_secret;
    table->free_port = free_port;
    table->temp_dir = temp_dir;
    table->start_service = start_service;
}
