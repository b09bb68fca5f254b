/* file and temp_dir */
#include "../plugins/shared/sha256.h"
#include "acts.h"

#include <errno.h>
#include <stdbool.h>
#include <stdio.h>
#include <string.h>
#include <sys/stat.h>

enum { MOST_READ = 16 << 20, FIRST_READ = 64 << 10 };

static void set_exists(bool exists) {
    const char *truth = exists ? "true" : "false";
    insdog->set_result("exists", insdog->parse_json(truth, strlen(truth)));
}

/* A failure shows when the file is opened. */
static void make_parents(const char *path) {
    for (const char *slash = path; *slash && (slash = strchr(slash + 1, '/'));)
        mkdir(insdog->format("%.*s", (int)(slash - path), path), S_IRWXU | S_IRWXG | S_IRWXO);
}

static void write_file(const char *path) {
    const insdog_value *content = insdog->option("content");
    const char *text = content ? insdog->text(content) : "";
    size_t length = insdog->kind(content) == INSDOG_TEXT ? insdog->length(content) : strlen(text);
    int appends = insdog->option("append") ? insdog->boolean(insdog->option("append"), -1) : 0;
    if (appends < 0)
        return;
    insdog->writes_file(path);
    make_parents(path);
    FILE *file = fopen(path, appends ? "ae" : "we");
    bool is_written = file && fwrite(text, 1, length, file) == length;
    if ((file && fclose(file) != 0) || !is_written)
        insdog->fail("cannot write '%s': %s", path, strerror(errno));
    set_exists(true);
}

/* Adds what is left of the file. False for a device or a pipe, which may never end. */
static bool hash_rest(FILE *file, Sha256 *hash) {
    struct stat status;
    if (fstat(fileno(file), &status) != 0 || !S_ISREG(status.st_mode))
        return false;
    char block[FIRST_READ];
    while (!feof(file) && !ferror(file) && insdog->time_left())
        sha256_add(hash, block, fread(block, 1, sizeof block, file));
    return feof(file);
}

static void read_content(FILE *file) {
    char *content = NULL;
    size_t length = 0;
    for (size_t room = FIRST_READ; length < MOST_READ; room *= 4) {
        char *larger = insdog->allocate(room);
        content = content ? memcpy(larger, content, length) : larger;
        length += fread(content + length, 1, room - length, file);
        if (length < room)
            break;
    }
    const insdog_value *text = insdog->make_bytes(content, length);
    insdog->set_result("content", text);
    insdog->set_result("body", text);
    Sha256 hash;
    sha256_begin(&hash);
    sha256_add(&hash, content, length);
    bool is_cut = length == MOST_READ && ungetc(fgetc(file), file) != EOF;
    if (!is_cut || hash_rest(file, &hash))
        insdog->set_result("sha256", insdog->make_text(sha256_end(&hash).hex));
    if (is_cut) {
        insdog->mark_cut("content");
        insdog->mark_cut("body");
    }
}

static void read_file(const char *path) {
    insdog->reads_file(path);
    FILE *file = fopen(path, "re");
    if (file)
        read_content(file);
    if (!file || ferror(file))
        insdog->fail("cannot read '%s': %s", path, strerror(errno));
    if (file)
        (void)fclose(file);
    set_exists(true);
}

static void look_for_file(const char *path) {
    struct stat status;
    insdog->reads_file(path);
    bool exists = stat(path, &status) == 0;
    if (!exists && errno != ENOENT && errno != ENOTDIR)
        insdog->fail("cannot look at '%s': %s", path, strerror(errno));
    else if (!exists)
        insdog->fail_unless_expected("exists", insdog->format("'%s' does not exist", path));
    set_exists(exists);
}

static void file(void) {
    const insdog_value *written = insdog->option("write");
    const insdog_value *read = insdog->option("read");
    const insdog_value *given = written ? written : read ? read : insdog->option("exists");
    const char *path = insdog->text(given);
    struct stat status;
    if (insdog->kind(given) == INSDOG_NULL || insdog->kind(given) >= INSDOG_LIST || !*path ||
        strlen(path) != insdog->length(given))
        insdog->error("'%s' is not a path", path);
    else if (!written && (insdog->option("content") || insdog->option("append")))
        insdog->error("'content' and 'append' go with 'write'");
    else if (written)
        write_file(path);
    else if (read)
        read_file(path);
    else
        look_for_file(path);
    if (stat(path, &status) == 0)
        insdog->set_result("size", insdog->make_integer(status.st_size));
}

static void temp_dir(void) {
    const char *path = insdog->temp_dir();
    if (path)
        give("path", insdog->make_text(path));
}

void declare_file_acts(void) {
    insdog->add_act("file", file, 0, "Writes, reads or looks for a file");
    insdog->add_option("write", INSDOG_ONE_OF | INSDOG_SCALAR,
                       "the path to write; missing folders are made");
    insdog->add_option("read", INSDOG_ONE_OF | INSDOG_SCALAR, "the path to read");
    insdog->add_option("exists", INSDOG_ONE_OF | INSDOG_SCALAR, "the path to look for");
    insdog->add_option("content", 0, "what to write; a structure is written as JSON");
    insdog->add_option("append", 0, "true adds to the end");
    insdog->add_result("content", "what was read");
    insdog->add_result("body", "the same, which `json` parses");
    insdog->add_result("exists", "a missing file fails the step unless this is expected");
    insdog->add_result("size", "in bytes");
    insdog->add_result("sha256", "of the whole file that was read, in hexadecimal");
    insdog->add_example("file: {write: notes.txt, content: hello, append: true}");
    insdog->add_example("{file: {read: notes.txt}, capture: {notes: content}}");
    insdog->add_example("{file: {exists: notes.txt}, expect: {exists: false}}");

    insdog->add_act("temp_dir", temp_dir, INSDOG_OPENS,
                    "Makes a folder that is removed when the scene closes");
    insdog->add_option("as", INSDOG_SHORTHAND | INSDOG_NAME, "the variable to set to its path");
    insdog->add_result("path", "absolute");
    insdog->add_example("temp_dir: {as: folder}");
}
