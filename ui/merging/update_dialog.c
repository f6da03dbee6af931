/* The dialog foretells nothing by rules of its own. The host plans the real update in memory,
 * with the open files as they are here, and the rows count the changes of that plan. Another
 * policy, unit or author plans it anew, and Enter applies the plan that was shown. */
#include "ui/merging/update_dialog.h"

#include "merge/three_way/merge.h"
#include "merge/three_way/report.h"
#include "model/support/text.h"
#include "ui/editor/disk_changes.h"
#include "ui/editor/editor.h"
#include "ui/editor/files.h"
#include "ui/editor/journal.h"
#include "ui/editor/outline.h"
#include "ui/editor/reload.h"
#include "ui/editor/snapshot.h"
#include "ui/editor/tour.h"
#include "ui/merging/reviews.h"
#include "ui/merging/sharing.h"
#include "ui/merging/split_view.h"
#include "ui/merging/syncing.h"
#include "ui/screen/footer.h"
#include "ui/screen/prompt.h"
#include "ui/screen/scrolling.h"
#include "ui/screen/terminal.h"

enum {
    PINS_WIDTH = 10,
    COUNT_WIDTH = 10,
    OUTCOME_WIDTH = 21,
    DETAIL_ROWS = 3,
    MOST_FILE_ROWS = 5,
    MOST_REVEALED = 200, /* changes whose nodes are unfolded at first */
    FRAME_ROWS = 5, /* the title, the column heads, the rule above the details, status and hints */
};

typedef struct {
    Editor *editor;
    Outline outline;
    ARRAY(Snapshot) others; /* of the other open files; reserved once, so that they stay in place */
    ARRAY(Edited) files;    /* the one shown comes first */
    ARRAY(Sheet *) sheets;  /* in the order of `files` */
    MergeOptions options;
    UpdatePlan plan;
    Tallies tallies; /* of plan.shown */
    Buffer prefer;
    Pins toggled; /* in the plan and on the screen, but not yet in the workspace */
} Dialog;

static bool gather_files(Dialog *dialog, Error *error)
{
    Editor *editor = dialog->editor;
    Sheet *shown = editor->sheet;
    bool ok = allocated(ARRAY_RESERVE(&dialog->others, editor->sheets.count) &&
                            ARRAY_PUSH(&dialog->files, dialog->outline.snapshot.file) &&
                            ARRAY_PUSH(&dialog->sheets, shown),
                        error);
    EACH (sheet, &editor->sheets) {
        if (!ok || *sheet == shown)
            continue;
        Snapshot *snapshot = &dialog->others.items[dialog->others.count++];
        *snapshot = (Snapshot){0};
        editor->sheet = *sheet;
        ok = disk_changes_take_in(editor, *sheet, error) &&
             snapshot_take(*sheet, IF_SOUND, snapshot, error) &&
             allocated(ARRAY_PUSH(&dialog->files, snapshot->file) &&
                           ARRAY_PUSH(&dialog->sheets, *sheet),
                       error);
    }
    editor->sheet = ok ? shown : editor->sheet;
    return ok;
}

static bool store_pins(Dialog *dialog, Error *error)
{
    const Pins toggled = dialog->toggled;
    dialog->toggled.count = 0;
    return !toggled.count || outline_store_pins(&dialog->outline, dialog->editor, &toggled, error);
}

static bool plan_anew(Dialog *dialog, Error *error)
{
    const Host *host = dialog->editor->host;
    dialog->tallies.count = 0;
    dialog->plan = (UpdatePlan){0};
    return store_pins(dialog, error) &&
           host->plan_update(host->context, dialog->files.items, dialog->files.count,
                             &dialog->options, &dialog->plan, error) &&
           (!dialog->plan.shown || merge_tally(dialog->plan.shown, &dialog->tallies, error));
}

static size_t tallies_before(const Tallies *tallies, size_t offset)
{
    size_t low = 0, high = tallies->count;
    while (low < high) {
        const size_t middle = low + (high - low) / 2;
        if (tallies->items[middle].offset < offset)
            low = middle + 1;
        else
            high = middle;
    }
    return low;
}

/* The indices of the tallies inside a node. */
static Span tallies_in(const Dialog *dialog, Span node)
{
    return (Span){tallies_before(&dialog->tallies, node.start),
                  tallies_before(&dialog->tallies, node.end)};
}

static void paint_column(Pen *pen, int width, const char *text, Style style)
{
    Pen column = {pen->row, pen->column,
                  pen->column + width < pen->limit ? pen->column + width : pen->limit};
    paint_format(&column, style, " %s", text);
    pen->column = column.limit;
}

static void paint_counts(const Dialog *dialog, Span range, Pen *pen)
{
    static const char signs[] = {[TALLY_ADDED] = '+', [TALLY_REMOVED] = '-', [TALLY_CHANGED] = '~'};
    size_t counts[SIDE_COUNT][TALLY_KIND_COUNT] = {{0}}, open = 0, set_aside = 0, remarks = 0;
    for (size_t i = range.start; i < range.end; i++) {
        const Tally *tally = &dialog->tallies.items[i];
        counts[tally->side][tally->kind]++;
        open += tally->fate == FATE_OPEN;
        remarks += tally->remark != NULL;
        set_aside += tally->fate >= FATE_CANCELLED;
    }
    Buffer text = {0};
    EACH_SIDE (side) {
        buffer_clear(&text);
        for (size_t sign = 0; sign < COUNT_OF(counts[side]); sign++)
            if (counts[side][sign])
                buffer_printf(&text, "%s%c%zu", text.size ? " " : "", signs[sign],
                              counts[side][sign]);
        paint_column(pen, COUNT_WIDTH, buffer_string(&text), STYLE_TEXT);
    }
    const bool has_incoming = text.size > 0;
    buffer_clear(&text);
    if (open)
        buffer_add_string(&text,
                          dialog->plan.policy == POLICY_SHARE ? "shared conflict" : "conflict");
    else if (set_aside)
        buffer_printf(&text, "%zu change%s set aside", set_aside, set_aside == 1 ? "" : "s");
    else if (remarks)
        buffer_printf(&text, "merges; %zu to review", remarks);
    else if (has_incoming)
        buffer_add_string(&text, "merges");
    paint_column(pen, OUTCOME_WIDTH, buffer_string(&text),
                 open ? STYLE_ERROR : (set_aside || remarks ? STYLE_NOTICE : STYLE_ADDED));
    buffer_free(&text);
}

static int label_width(Area screen)
{
    enum { WIDEST_LABEL = 70, NARROWEST_LABEL = 16 };
    const int rest = screen.width - PINS_WIDTH - 2 * COUNT_WIDTH - OUTCOME_WIDTH;
    return rest > WIDEST_LABEL ? WIDEST_LABEL : (rest < NARROWEST_LABEL ? NARROWEST_LABEL : rest);
}

static int file_rows(const Dialog *dialog)
{
    const size_t count = slice_count_byte(dialog->plan.other_files, '\n');
    return count ? 1 + (int)min_size(count, MOST_FILE_ROWS) : 0;
}

static Area tree_area(const Dialog *dialog)
{
    const Area screen = paint_whole_area();
    const int height = screen.height - FRAME_ROWS - DETAIL_ROWS - file_rows(dialog);
    return (Area){2, 0, height > 1 ? height : 1, screen.width};
}

static void paint_tree(Dialog *dialog, Area area)
{
    Outline *outline = &dialog->outline;
    Pen pen = {1, 0, label_width(area)};
    paint_format(&pen, STYLE_STRONG, " %s", dialog->editor->sheet->path);
    pen = (Pen){1, pen.limit + PINS_WIDTH, area.width};
    paint_column(&pen, COUNT_WIDTH, "yours", STYLE_FAINT);
    paint_column(&pen, COUNT_WIDTH + OUTCOME_WIDTH,
                 dialog->plan.shown ? "incoming" : "nothing comes in here", STYLE_FAINT);
    scrolling_keep_in_view(outline->chosen, area.height, &outline->top);
    for (int index = 0; index < area.height && outline->top + (size_t)index < outline->rows.count;
         index++) {
        const Node *node = outline->rows.items[outline->top + (size_t)index];
        pen = (Pen){area.top + index, 0, label_width(area)};
        outline_paint_label(outline, outline->top + (size_t)index, &pen);
        pen.limit = area.width;
        paint_column(&pen, PINS_WIDTH, outline_pins(&outline->survey, node->span.start),
                     STYLE_NOTICE);
        paint_counts(dialog, tallies_in(dialog, node->span), &pen);
    }
}

/* The first changes inside the chosen node, in words. */
static void paint_details(const Dialog *dialog, int top)
{
    const Area screen = paint_whole_area();
    const Node *node = outline_chosen(&dialog->outline);
    const Span range = tallies_in(dialog, node ? node->span : (Span){0, SIZE_MAX});
    paint_rule(pen_in(screen, top), STYLE_FAINT, "%zu change%s here", span_size(range),
               span_size(range) == 1 ? "" : "s");
    for (size_t i = 0; i < min_size(span_size(range), DETAIL_ROWS); i++) {
        Pen pen = pen_in(screen, top + 1 + (int)i);
        Report report;
        Error ignored;
        if (merge_report_change(dialog->plan.shown, dialog->tallies.items[range.start + i].change,
                                &report, &ignored)) {
            paint_format(&pen, STYLE_KEY,
                         " %s: ", report.side == SIDE_LOCAL ? "you" : report.credit.author);
            paint_text(&pen, buffer_slice(&report.text), STYLE_TEXT);
            if (dialog->tallies.items[range.start + i].remark)
                paint_format(&pen, STYLE_NOTICE, "  review: %s",
                             dialog->tallies.items[range.start + i].remark);
        }
        report_free(&report);
    }
}

static void paint_other_files(const Dialog *dialog, int top)
{
    const Slice lines = dialog->plan.other_files;
    const size_t count = slice_count_byte(lines, '\n');
    if (count)
        paint_rule(pen_in(paint_whole_area(), top), STYLE_FAINT, "%zu other file%s", count,
                   count == 1 ? "" : "s");
    for (size_t at = 0, row = 1; at < lines.size && row <= MOST_FILE_ROWS;
         at = text_next_line(lines, at), row++)
        paint_text(&(Pen){top + (int)row, 1, paint_whole_area().width},
                   slice_cut(lines, at, text_next_line(lines, at) - 1), STYLE_TEXT);
}

static void paint_dialog(void *context)
{
    Dialog *dialog = context;
    const Editor *editor = dialog->editor;
    const Area screen = paint_begin(), tree = tree_area(dialog);
    size_t open = 0;
    for (size_t i = 0; i < dialog->plan.merge_count; i++)
        open += merge_open_count(dialog->plan.merges[i]);
    Pen pen = pen_in(screen, 0);
    paint_format(&pen, STYLE_STATUS, " Update: %zu version%s from %s", dialog->plan.versions,
                 dialog->plan.versions == 1 ? "" : "s",
                 dialog->plan.authors ? dialog->plan.authors : "");
    paint_fill(&pen, " ", STYLE_STATUS);
    paint_tree(dialog, tree);
    paint_other_files(dialog, tree.top + tree.height);
    paint_details(dialog, screen.height - 3 - DETAIL_ROWS);
    pen = pen_in(screen, screen.height - 2);
    paint_format(
        &pen, STYLE_STATUS, " policy: %s   unit: %s   %s%s%s", policy_name(dialog->plan.policy),
        unit_name(dialog->plan.unit), dialog->options.prefer ? "prefer: " : "",
        dialog->options.prefer ? dialog->options.prefer : "", dialog->options.prefer ? "   " : "");
    if (open)
        paint_format(&pen, STYLE_STATUS, "%zu conflict%s", open, open == 1 ? "" : "s");
    paint_fill(&pen, " ", STYLE_STATUS);
    footer_paint(editor->message, editor->message_style,
                 "l lock  m mark  p policy  u unit  a prefer author  Enter update  Esc back");
}

static void ask_author(Dialog *dialog)
{
    Prompt prompt = {.label = "Whose incoming changes win (empty for nobody's):",
                     .backdrop = {paint_dialog, dialog}};
    buffer_add_string(&prompt.text, dialog->options.prefer ? dialog->options.prefer : "");
    if (prompt_run(&prompt))
        buffer_move(&dialog->prefer, &prompt.text);
    dialog->options.prefer = dialog->prefer.size ? dialog->prefer.data : NULL;
    buffer_free(&prompt.text);
}

/* False if memory runs out. */
static bool toggle_among(Pins *pins, Pin pin)
{
    EACH (present, pins) {
        if (present->kind == pin.kind && present->offset == pin.offset) {
            *present = pins->items[--pins->count];
            return true;
        }
    }
    return ARRAY_PUSH(pins, pin);
}

/* To store a pin and plan again takes as long as the update, so that waits until it is needed. */
static bool toggle_in_plan(Dialog *dialog, PinKind kind, Error *error)
{
    const Pin pin = {kind, VERSION_LOCAL, outline_chosen(&dialog->outline)->span.start};
    Pins *shown = &dialog->outline.survey.pins;
    tour_advance(&dialog->editor->tour, TOUR_UPDATE);
    if (!toggle_among(&dialog->toggled, pin) || !toggle_among(shown, pin))
        return out_of_memory(error);
    const bool is_patched = merge_toggle_pin(dialog->plan.shown, kind, pin.offset, error) &&
                            merge_tally(dialog->plan.shown, &dialog->tallies, error);
    return is_patched || plan_anew(dialog, error);
}

static bool handle_key(Dialog *dialog, Key key, Error *error)
{
    OutlineEffect effect = OUTLINE_IGNORED;
    if ((key == 'l' || key == 'm') && dialog->outline.rows.count &&
        dialog->outline.survey.home == HOME_WORKSPACE && dialog->plan.shown &&
        merge_format(dialog->plan.shown) == FORMAT_XML)
        return toggle_in_plan(dialog, key == 'l' ? PIN_LOCK : PIN_MARK, error);
    if (key == 'p')
        dialog->options.policy =
            dialog->plan.policy + 1 < POLICY_COUNT ? dialog->plan.policy + 1 : POLICY_MANUAL;
    else if (key == 'u')
        dialog->options.unit =
            dialog->plan.unit + 1 < UNIT_COUNT ? dialog->plan.unit + 1 : UNIT_CHAR;
    else if (key == 'a')
        ask_author(dialog);
    else if (!outline_key(&dialog->outline, dialog->editor, key, tree_area(dialog), &effect, error))
        return false;
    else if (effect != OUTLINE_PINNED)
        return effect == OUTLINE_MOVED ||
               REFUSE(error, "Enter updates, Esc goes back; l, m, p, u and a change the outcome");
    return plan_anew(dialog, error);
}

static bool adopt_results(Dialog *dialog, Error *error)
{
    Editor *editor = dialog->editor;
    const Host *host = editor->host;
    Buffer path = {0}, content = {0};
    bool ok = true;
    for (size_t i = 0; ok && i < dialog->sheets.count; i++) {
        Sheet *sheet = dialog->sheets.items[i];
        uint64_t stamp = 0;
        ok = host->path_after_update(host->context, i, &path, error) &&
             (!path.size ||
              host->read(host->context, path.data, WHOLE_FILE, &content, &stamp, error));
        const bool is_rewritten = ok && stamp && stamp != sheet->stamp;
        if (is_rewritten) {
            journal_discard(editor, sheet);
            ok = allocated(string_assign(&sheet->path, path.data), error) &&
                 reload_from_disk(sheet, &content, stamp, NULL, error);
        } else if (ok && path.size && document_is_modified(&sheet->document)) {
            ok = files_save_sheet(editor, sheet, error);
        } else if (ok && !path.size) {
            sheet->stamp = 0;
        }
        sheet->examined = NO_OFFSET;
        sheet->findings.survey.waiting = 0;
    }
    buffer_free(&path);
    buffer_free(&content);
    return ok;
}

static bool apply(Dialog *dialog, Error *error)
{
    Editor *editor = dialog->editor;
    Buffer summary = {0};
    UpdateReviews reviews = {0};
    bool ok = editor->host->apply_update(editor->host->context, &summary, error);
    /* The files have changed, so the sheets follow even if the list cannot be made. */
    const bool is_listed = ok && editor->host->list_reviews(editor->host->context, &reviews, error);
    ok = ok && adopt_results(dialog, error) && is_listed &&
         reviews_show(editor, &reviews, &summary, error);
    update_reviews_free(&reviews);
    if (ok)
        editor_say(editor, STYLE_ADDED, "%s", buffer_string(&summary));
    if (ok)
        tour_advance(&editor->tour, TOUR_COMMIT);
    buffer_free(&summary);
    return ok;
}

static bool run_dialog(Dialog *dialog, Error *error)
{
    Editor *editor = dialog->editor;
    for (size_t i = 0; i < min_size(dialog->tallies.count, MOST_REVEALED); i++)
        outline_reveal(&dialog->outline, dialog->tallies.items[i].offset);
    if (!outline_refresh(&dialog->outline, error))
        return false;
    for (;;) {
        paint_dialog(dialog);
        paint_end(NULL);
        const Key key = terminal_key(WAIT_FOREVER, -1);
        editor->message[0] = '\0';
        if (key == (K_CTRL | 'Q'))
            terminal_unread(key);
        if (key_is_leaving(key))
            return store_pins(dialog, error) && action_cancelled(error);
        if (key == K_ENTER && dialog->toggled.count && !plan_anew(dialog, error))
            return false;
        if (key == K_ENTER &&
            split_view_run(editor, dialog->plan.merges, dialog->plan.merge_count, error))
            return apply(dialog, error);
        if (key != K_ENTER && handle_key(dialog, key, error))
            continue;
        /* Planning anew has failed, so there is nothing left to show. */
        if (key != K_ENTER && !dialog->plan.versions)
            return false;
        editor_say_error(editor, error);
    }
}

static bool update_from_repository(Editor *editor, Error *error)
{
    Dialog dialog = {.editor = editor};
    const bool ok =
        disk_changes_take_in(editor, editor->sheet, error) && sharing_fetch(editor, error) &&
        outline_open(&dialog.outline, editor, IF_SOUND, error) && gather_files(&dialog, error) &&
        plan_anew(&dialog, error) &&
        (dialog.plan.versions || REFUSE(error, "Already up to date")) && run_dialog(&dialog, error);
    editor->host->drop_update(editor->host->context);
    outline_free(&dialog.outline);
    EACH (snapshot, &dialog.others)
        snapshot_free(snapshot);
    ARRAY_FREE(&dialog.others);
    ARRAY_FREE(&dialog.files);
    ARRAY_FREE(&dialog.sheets);
    ARRAY_FREE(&dialog.tallies);
    ARRAY_FREE(&dialog.toggled);
    buffer_free(&dialog.prefer);
    return ok;
}

bool update_dialog_run(Editor *editor, Error *error)
{
    Home home;
    if (!sharing_find_home(editor, &home, error))
        return false;
    return home == HOME_PEERS ? syncing_run(editor, error) : update_from_repository(editor, error);
}
