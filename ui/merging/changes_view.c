#include "ui/merging/changes_view.h"

#include "merge/redline/text.h"
#include "model/edit/drafts.h"
#include "model/edit/lines.h"
#include "model/xml/check.h"
#include "ui/editor/files.h"
#include "ui/merging/comparison.h"
#include "ui/screen/terminal.h"
#include "ui/screen/widgets.h"

typedef enum { WISH_LEAVE, WISH_GO, WISH_TAKE_BACK } Wish;

typedef struct {
    const Redlines *redlines;
    bool is_editing;
    size_t shown, count; /* among those of all files; a file without amendments counts as one */
    const FileRedline *file;
    const Amendment *amendment; /* may be NULL */
    Pane panes[SIDE_COUNT];
    size_t top;
    const char *message; /* may be NULL */
} Browser;

static size_t count_stops(const FileRedline *file)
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
    for (browser->file = browser->redlines->items; index >= count_stops(browser->file);
         browser->file++)
        index -= count_stops(browser->file);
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
    const size_t first = comparison_compare_panes(browser->panes, windows,
                                                  browser->panes[SIDE_LOCAL].text,
                                                  (paint_whole_area().width - 1) / 2),
                 room = (size_t)pane_height();
    browser->top =
        browser->panes[SIDE_LOCAL].rows.count <= room ? 0 : first - min_size(first, room / 3);
    return allocated(first != NO_OFFSET, error);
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
    for (int row = 1; row < height + 2; row++)
        paint_text(&(Pen){row, half, screen.width},
                   slice_of(paint_glyph(row == 1 ? GLYPH_TEE_DOWN : GLYPH_DOWN)), STYLE_FAINT);
    comparison_paint_pane_rows(&browser->panes[SIDE_LOCAL], browser->top,
                               (Area){2, 0, height, half});
    comparison_paint_pane_rows(&browser->panes[SIDE_REMOTE], browser->top,
                               (Area){2, half + 1, height, screen.width - half - 1});
    if (browser->message)
        (void)widget_paint_message(screen.height - 1, browser->message, STYLE_NOTICE);
    else
        widget_paint_hints(
            pen_in(screen, screen.height - 1),
            browser->is_editing
                ? "n next  p previous  r take back  Enter go there  Up/Down scroll  Esc back"
                : "n next  p previous  Up/Down scroll  q quit");
    paint_end(NULL);
}

static bool run_browser(Browser *browser, Wish *wish, Error *error)
{
    browser->count = 0;
    EACH (file, browser->redlines)
        browser->count += count_stops(file);
    browser->shown = min_size(browser->shown, browser->count - 1);
    *wish = WISH_LEAVE;
    bool ok = !browser->count || lay_out(browser, error);
    while (ok && browser->count && *wish == WISH_LEAVE) {
        paint_browser(browser);
        const Key key = terminal_key(WAIT_FOREVER, -1);
        const bool goes_back = key == 'p' || key == K_LEFT || key == (K_SHIFT | K_TAB),
                   goes_on = key == 'n' || key == K_RIGHT || key == K_TAB || key == ' ';
        browser->message = NULL;
        if (is_leaving_key(key) || key == 'q')
            break;
        if (browser->is_editing && browser->amendment && (key == 'r' || key == K_ENTER))
            *wish = key == 'r' ? WISH_TAKE_BACK : WISH_GO;
        browser->shown =
            (browser->shown + goes_on + (goes_back ? browser->count - 1 : 0)) % browser->count;
        if (goes_on || goes_back || key == K_RESIZE)
            ok = lay_out(browser, error);
        else
            (void)widget_move_in_list(key, browser->panes[SIDE_LOCAL].rows.count, pane_height(),
                                      &browser->top);
    }
    EACH_SIDE (side)
        pane_free(&browser->panes[side]);
    return ok;
}

bool changes_browse(const Redlines *redlines, Error *error)
{
    Wish wish;
    return run_browser(&(Browser){.redlines = redlines}, &wish, error);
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
    ok = ok && sheet_rewrite(sheet, buffer_slice(&earlier), error);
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

/* Compares, and lets the user look until they wish for something. */
static bool review_once(Editor *editor, Browser *browser, Wish *wish, Error *note, Error *error)
{
    Document *document = current(editor);
    Snapshot snapshot;
    Redlines redlines = {0};
    bool ok = sheet_snapshot(editor->sheet, IF_SOUND, &snapshot, error) &&
              editor->host->compare(editor->host->context, &snapshot.file, &redlines, error);
    browser->redlines = &redlines;
    if (ok && browser->shown == NO_OFFSET)
        browser->shown = index_near(&redlines.items->redline, document->caret.cursor);
    ok = ok && run_browser(browser, wish, error);
    if (ok && !browser->count)
        editor_say(editor, STYLE_TEXT, "%s",
                   redlines.items->redline.relaid
                       ? "Only the layout has changed"
                       : (*wish == WISH_LEAVE && browser->message
                              ? "All changes are taken back; undo brings them again"
                              : "Nothing has changed"));
    if (ok && *wish != WISH_LEAVE)
        ok = drafts_move_caret(document,
                               (Caret){max_size(browser->amendment->places[AGE_NEWER].start,
                                                lines_first_position(document)),
                                       NO_OFFSET},
                               error);
    if (ok && *wish == WISH_TAKE_BACK)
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
    Wish wish = WISH_TAKE_BACK;
    Error note;
    job_stop(&editor->job);
    bool ok = files_catch_up_with_disk(editor, editor->sheet, error);
    while (ok && wish == WISH_TAKE_BACK)
        ok = review_once(editor, &browser, &wish, &note, error);
    return ok;
}
