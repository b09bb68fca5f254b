/* `goto`. The driver reports success for an answer that replaces no page, so the old page is marked
 * first, and must be gone afterwards. */
#include "actions.h"
#include "devtools.h"
#include "frames.h"
#include "page.h"
#include "values.h"

/* Going to a fragment of the same address rightly keeps the page. */
static const char mark_page[] =
    "const [url, mark] = arguments, base = text => text.split('#')[0];"
    "let stays = false;"
    "try { stays = url.includes('#') && base(new URL(url).href) === base(location.href) } catch {}"
    "document[Symbol.for('insdog.left')] = stays ? null : mark";

static const char has_mark[] = "return document[Symbol.for('insdog.left')] === arguments[1]";

bool go_to(Browser *browser, const insdog_value *url) {
    if (frames_are_entered(browser) && !driver_post(browser, "/frame", map_of("id", NULL)))
        return false;
    frames_forget(browser);
    insdog_value *args = list_of(insdog->make_text(insdog->text(url)));
    insdog->append(args, insdog->make_integer(browser->began));
    /* A page that runs no script can still be left, but a stray dialog fails the step. */
    if (!devtools_execute(browser, mark_page, args) && !browser->error && !browser->may_pass)
        return false;
    if (!page_visit(browser, insdog->text(url)))
        return false;
    if (insdog->option("download"))
        return true;
    const insdog_value *is_old = devtools_execute(browser, has_mark, args);
    if (!is_old)
        return browser->may_pass;
    return !same_text(insdog->text(is_old), "true") ||
           refuse(browser, insdog->format("'%s' gave no page, so the old one is still shown: the "
                                          "answer has no content (204, 205), or is a file to save "
                                          "with `download: PATH`",
                                          insdog->text(url)));
}
