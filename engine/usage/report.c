#include "usage/report.h"

#include "base/files.h"
#include "base/text.h"

#include <string.h>

void report_use(const UseReport *report, ReportedUse use) {
    if (!report->receiver || use.path[0] != '/')
        return;
    UseListener *listener = uses_listen(NULL);
    report->receiver->receive(report->receiver, report, use);
    uses_listen(listener);
}

static void report_likely(const UseReport *report, const Shell *shell, const char *name,
                          FileUse use) {
    report_use(report,
               (ReportedUse){path_join(shell->arena, shell->folder, name), use, .is_likely = true});
}

static bool precedes_program(const char *word) {
    return text_lists_word("env timeout nice nohup sudo time exec command", word) ||
           strchr(word, '=') || strchr("-0123456789", word[0]);
}

void report_likely_uses(const UseReport *report, const Shell *shell, const ShellWord *words,
                        size_t count) {
    if (!report->receiver)
        return;
    const char *program = NULL;
    const char *last = NULL;
    bool writes_all = false;
    for (const ShellWord *word = words; word < words + count; word++) {
        if (word->role != WORD_ARGUMENT || (!program && precedes_program(word->text)))
            continue;
        if (!program) {
            program = path_name(word->text);
            writes_all = text_lists_word("touch tee rm truncate", program);
            continue;
        }
        if (writes_all || (text_equal(last, "-o") &&
                           text_lists_word("cc c++ gcc g++ clang clang++ tcc rustc go", program)))
            report_likely(report, shell, word->text, FILE_IS_WRITTEN);
        writes_all |= text_equal(program, "sed") && text_starts_with(word->text, "-i");
        last = word->text;
    }
    if (last && text_lists_word("cp mv install", program))
        report_likely(report, shell, last, FILE_IS_WRITTEN);
    static const char *const makefiles[] = {"GNUmakefile", "makefile", "Makefile"};
    for (size_t i = 0; text_equal(program, "make") && i < COUNT_OF(makefiles); i++)
        report_likely(report, shell, makefiles[i], FILE_IS_RUN);
}
