#include "ui/merging/changes_view.h"

#include "merge/redline/text.h"
#include "model/edit/drafts.h"
#include "model/edit/lines.h"
#include "model/xml/check.h"
#include "ui/editor/background.h"
#include "ui/editor/disk_changes.h"
#include "ui/editor/editor.h"
#include "ui/editor/reload.h"
#include "ui/editor/snapshot.h"
#include "ui/merging/panes.h"
#include "ui/screen/footer.h"
#include "ui/screen/scrolling.h"
#include "ui/screen/terminal.h"

#include <assert.h>

/* How the browser was left. */
typedef enum { ENDING_LEAVE, ENDING_GO_THERE, ENDING_TAKE_BACK } Ending;

typedef struct {
    const Redlines *redlines;
    bool is_editing;
    size_t shown, count; /* among those of all files; a file without amendments counts as one */
    const FileRedline *file;
    const Amendment *amendment; /* may be NULL */
    Pane panes[SIDE_COUNT];     /* the older text is the local side */
    size_t top;
    const char *message; /* may be NULL */
} Browser;

static size_t count_screens(const FileRedline *file)
{
    return max_size(file->redline.amendments.count, file_redline_differs(file));
}

static int pane_height(void)
{
    return paint_whole_area().height > 4 ? paint_whole_area().height - 3 : 1;
}

static bool lay_out(Browser *browser, Error *error)
{
    Span windows[SIDE_COUNT];
    size_t index = browser->shown;
    assert(index < browser->count);
    for (browser->file = browser->redlines->items; index >= count_screens(browser->file);
         browser->file++)
        index -= count_screens(browser->file);
    const Redline *redline = &browser->file->redline;
    browser->amendment = redline->amendments.count && redline->format != FORMAT_BINARY
                             ? &redline->amendments.items[index]
                             : NULL;
    EACH_SIDE (side) {
        Pane *pane = &browser->panes[side];
        pane->is_older = side == SIDE_LOCAL;
        pane->format = redline->format;
        pane->text =
            browser->amendment
                ? redline_text(redline,
                               browser->amendment->sources[pane->is_older ? AGE_OLDER : AGE_NEWER])
                : slice_of("");
        windows[side] = (Span){0, pane->text.size};
    }
    size_t focus_row = 0;
    const bool ok = panes_compare(browser->panes, windows, browser->panes[SIDE_LOCAL].text,
                                  (paint_whole_area().width - 1) / 2, &focus_row);
    browser->top = pane_top_for(&browser->panes[SIDE_LOCAL], focus_row, (size_t)pane_height());
    return allocated(ok, error);
}

static void paint_title(const Browser *browser, Pen pen)
{
    Buffer remark = {0};
    if (browser->amendment)
        amendment_describe(browser->amendment, &remark);
    else
        file_redline_describe(browser->file, &remark);
    const Slice section = browser->amendment
                              ? redline_text(&browser->file->redline, browser->amendment->section)
                              : slice_of("");
    paint_format(&pen, STYLE_STATUS, " Change %zu of %zu  %s  %s%s%.*s", browser->shown + 1,
                 browser->count, browser->file->path, buffer_string(&remark),
                 remark.size ? "  " : "", SLICE_ARGS(section));
    paint_fill(&pen, " ", STYLE_STATUS);
    buffer_free(&remark);
}

static void paint_browser(const Browser *browser)
{
    const Area screen = paint_begin();
    const int half = (screen.width - 1) / 2, height = pane_height();
    const Amendment *amendment = browser->amendment;
    paint_title(browser, pen_in(screen, 0));
    paint_rule((Pen){1, 0, half}, STYLE_STRONG, "before%s%.0zu", amendment ? ", line " : "",
               amendment ? amendment->lines[AGE_OLDER] : 0);
    paint_rule((Pen){1, half + 1, screen.width}, STYLE_STRONG, "after%s%.0zu",
               amendment ? ", line " : "", amendment ? amendment->lines[AGE_NEWER] : 0);
    panes_paint(browser->panes, browser->top, (Area){2, 0, height, screen.width});
    footer_paint(browser->message ? browser->message : "", STYLE_NOTICE,
                 browser->is_editing
                     ? "n next  p previous  r take back  Enter go there  Up/Down scroll  Esc back"
                     : "n next  p previous  Up/Down scroll  q quit");
    paint_end(NULL);
}

static bool run_browser(Browser *browser, Ending *ending, Error *error)
{
    browser->count = 0;
    EACH (file, browser->redlines)
        browser->count += count_screens(file);
    browser->shown = min_size(browser->shown, browser->count - 1);
    *ending = ENDING_LEAVE;
    bool ok = !browser->count || lay_out(browser, error);
    while (ok && browser->count && *ending == ENDING_LEAVE) {
        paint_browser(browser);
        const Key key = terminal_key(WAIT_FOREVER, -1);
        const bool goes_back = key == 'p' || key == K_LEFT || key == (K_SHIFT | K_TAB),
                   goes_on = key == 'n' || key == K_RIGHT || key == K_TAB || key == ' ';
        browser->message = NULL;
        if (key_is_leaving(key) || key == 'q')
            break;
        if (browser->is_editing && browser->amendment && (key == 'r' || key == K_ENTER))
            *ending = key == 'r' ? ENDING_TAKE_BACK : ENDING_GO_THERE;
        browser->shown =
            (browser->shown + goes_on + (goes_back ? browser->count - 1 : 0)) % browser->count;
        if (goes_on || goes_back || key == K_RESIZE)
            ok = lay_out(browser, error);
        else
            (void)scrolling_move(key, browser->panes[SIDE_LOCAL].rows.count, pane_height(),
                                 &browser->top);
    }
    EACH_SIDE (side)
        pane_free(&browser->panes[side]);
    return ok;
}

bool changes_browse(const Redlines *redlines, Error *error)
{
    Ending ending;
    return run_browser(&(Browser){.redlines = redlines}, &ending, error);
}

static bool take_back(Sheet *sheet, const Browser *browser, Slice text, Error *error)
{
    Buffer earlier = {0};
    bool ok = redline_take_back(&browser->file->redline, browser->amendment, text, &earlier, error);
    if (ok && sheet->document.format == FORMAT_XML &&
        !xml_check_within(buffer_slice(&earlier), &sheet->surroundings, error))
        ok = error->kind == ERROR_CONTENT &&
             REFUSE(error, "without this change the document is not well-formed; take back what "
                           "rests on it first");
    ok = ok && reload_with_text(sheet, buffer_slice(&earlier), error);
    buffer_free(&earlier);
    return ok;
}

/* The first change that does not end before the cursor. */
static size_t index_near(const Redline *redline, size_t cursor)
{
    size_t index = 0;
    while (index < redline->amendments.count &&
           redline->amendments.items[index].places[AGE_NEWER].end < cursor)
        index++;
    return index;
}

/* Compares, and lets the user look until they leave or pick a change. The browser's message may
 * then point into `note`. */
static bool review_once(Editor *editor, Browser *browser, Ending *ending, Error *note, Error *error)
{
    Document *document = editor_document(editor);
    Snapshot snapshot;
    Redlines redlines = {0};
    bool ok = snapshot_take(editor->sheet, IF_SOUND, &snapshot, error) &&
              editor->host->compare(editor->host->context, &snapshot.file, &redlines, error);
    browser->redlines = &redlines;
    if (ok && browser->shown == NO_OFFSET)
        browser->shown = index_near(&redlines.items->redline, document->caret.cursor);
    ok = ok && run_browser(browser, ending, error);
    if (ok && !browser->count && redlines.items->redline.reformatted)
        editor_say(editor, STYLE_TEXT, "Only the layout has changed");
    else if (ok && !browser->count)
        editor_say(editor, STYLE_TEXT, "%s",
                   browser->message ? "All changes are taken back; undo brings them again"
                                    : "Nothing has changed");
    if (ok && *ending != ENDING_LEAVE)
        ok = drafts_move_caret(document,
                               (Caret){max_size(browser->amendment->places[AGE_NEWER].start,
                                                lines_first_position(document)),
                                       NO_OFFSET},
                               error);
    if (ok && *ending == ENDING_TAKE_BACK)
        browser->message = take_back(editor->sheet, browser, snapshot.content, note)
                               ? "Taken back; undo in the text brings it again"
                               : note->message;
    browser->redlines = NULL;
    redlines_free(&redlines);
    snapshot_free(&snapshot);
    return ok;
}

bool changes_show(Editor *editor, Error *error)
{
    Browser browser = {.is_editing = true, .shown = NO_OFFSET};
    Ending ending = ENDING_TAKE_BACK;
    Error note;
    background_stop(editor);
    bool ok = disk_changes_take_in(editor, editor->sheet, error);
    while (ok && ending == ENDING_TAKE_BACK)
        ok = review_once(editor, &browser, &ending, &note, error);
    return ok;
}
