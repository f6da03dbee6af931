#include "ui/merging/split_view.h"

#include "merge/diff/diff.h"
#include "merge/diff/tracing.h"
#include "merge/three_way/choose.h"
#include "merge/three_way/decisions.h"
#include "merge/three_way/merge.h"
#include "merge/three_way/report.h"
#include "ui/merging/comparison.h"
#include "ui/screen/terminal.h"
#include "ui/screen/widgets.h"

#include <stdio.h>

const ViewKey VIEW_KEYS[] = {
    {NULL, "Tree pane and update dialog"},
    {"Arrows", "Move, fold and unfold"},
    {"l", "Lock the node: keep your version, whatever comes in"},
    {"m", "Mark the node: changes by both inside it are a conflict"},
    {"k", "In the pane: keep it open while typing, or no longer"},
    {"p u a", "In the dialog: next policy, next unit, prefer an author"},
    {"Enter", "Go to the node; in the dialog, update"},
    {"Esc", "Back"},
    {NULL, "Split view"},
    {"1 2", "Take the local or the remote version"},
    {"3", "Combine the changes of both"},
    {"4", "Keep both versions"},
    {"a", "Give all undecided conflicts the choice made here"},
    {"b", "Show the base in place of the result, or no longer"},
    {"e", "Edit the result"},
    {"o", "Keep or cancel each operation, with Space"},
    {"+ -", "More or less context"},
    {"n p", "Next and previous conflict"},
    {"Enter", "Apply, once all are decided"},
    {"Esc", "Leave with nothing changed; decisions are remembered"},
    {NULL, "Changes side by side"},
    {"n p", "Next and previous change"},
    {"r", "In the editor: take this change back"},
    {"Enter", "In the editor: go to it"},
    {"Esc q", "Leave"},
    {NULL, NULL},
};

typedef struct {
    Merge *merge;
    size_t index;
} Item;

typedef struct {
    Editor *editor;
    Merge *const *merges;
    size_t merge_count;
    Offsets listed; /* for each merge, how many of its conflicts have been looked at */
    ARRAY(Item) items;
    size_t shown;

    /* Of the conflict that is shown. */
    Report report;
    Buffer texts[VERSION_COUNT], result_text;
    Scopes scopes;
    size_t scope;
    size_t base_scope, base_focus; /* for which `base_window` was found */
    Span base_window;
    Pane panes[SIDE_COUNT], result;
    size_t top, result_top;
    int width; /* that the panes were laid out for */

    bool shows_base; /* in the lower pane */
    bool lists_operations;
    size_t operation, operation_top;
} Split;

static Item shown_item(const Split *split)
{
    return split->items.items[split->shown];
}

/* A choice can uncover new conflicts. */
static bool list_conflicts(Split *split)
{
    for (size_t i = 0; i < split->merge_count; i++) {
        Merge *merge = split->merges[i];
        if (i == split->listed.count && !ARRAY_PUSH(&split->listed, 0))
            return false;
        for (size_t *next = &split->listed.items[i]; *next < merge_conflict_count(merge); ++*next)
            if (merge_is_for_person(merge, *next) &&
                !ARRAY_PUSH(&split->items, (Item){merge, *next}))
                return false;
    }
    return true;
}

static int pane_height(void)
{
    const int rows = paint_whole_area().height - 4;
    return rows > 3 ? rows * 3 / 5 : 1;
}

/* Where the scope lies in the base, or in a result that a hand edit may have changed anywhere. */
static bool find_window(const Split *split, Slice result, Span *window, size_t *focus, Error *error)
{
    const Slice local = buffer_slice(&split->texts[SIDE_LOCAL]);
    const Scope *scope = &split->scopes.items[split->scope];
    *focus = split->scopes.items[0].before;
    if (result.size >= scope->before + scope->after &&
        slice_common_prefix(local, result) >= scope->before &&
        slice_common_suffix(local, result) >= scope->after) {
        *window = scope_in(scope, result);
        return true;
    }
    Diff diff;
    Trace trace = {0};
    const bool ok = diff_init(&diff, local, result, split->result.format, NULL, NULL, error) &&
                    diff_trace(&diff, &trace, error);
    const size_t end = scope->after ? trace_map(&trace, local.size - scope->after) : NO_OFFSET;
    *focus = trace_map_position(&trace, *focus);
    window->start = trace_map_position(&trace, scope->before);
    window->end = max_size(window->start, min_size(end, result.size));
    ARRAY_FREE(&trace);
    diff_free(&diff);
    return ok;
}

static bool lay_out(Split *split, Error *error)
{
    const int width = split->width = paint_whole_area().width;
    Span windows[SIDE_COUNT];
    EACH_SIDE (side)
        windows[side] = scope_in(&split->scopes.items[split->scope], split->panes[side].text);
    const Slice base = buffer_slice(&split->texts[VERSION_BASE]);
    if (split->base_scope != split->scope &&
        !find_window(split, base, &split->base_window, &split->base_focus, error))
        return false;
    split->base_scope = split->scope;
    Span window = split->base_window;
    size_t focus = split->base_focus;
    const size_t first =
        comparison_compare_panes(split->panes, windows, slice_span(base, window), (width - 1) / 2);
    /* In a section that one side deleted, the place to look at is what the other changed. */
    EACH_SIDE (side) {
        const Slice own = slice_span(split->panes[side].text, windows[side]);
        const size_t alike = slice_common_prefix(slice_span(base, window), own);
        if (split->panes[side].marked.count && alike < span_size(window))
            focus = max_size(focus, window.start + alike);
    }
    split->result.text = split->shows_base ? base : buffer_slice(&split->result_text);
    if (!split->shows_base && !find_window(split, split->result.text, &window, &focus, error))
        return false;
    const size_t row = comparison_fill_pane(&split->result, window, focus, width);
    const size_t room = (size_t)pane_height(),
                 below = max_size((size_t)(paint_whole_area().height - 4), room + 1) - room;
    split->top =
        split->panes[SIDE_LOCAL].rows.count <= room ? 0 : first - min_size(first, room / 3);
    split->result_top = split->result.rows.count <= below ? 0 : row - min_size(row, below / 3);
    return allocated(first != NO_OFFSET && row != NO_OFFSET, error);
}

static bool refresh_result(Split *split, Error *error)
{
    Slice text;
    if (!merge_text(shown_item(split).merge, SIDE_LOCAL, &text, error) ||
        !buffer_assign(&split->result_text, text, error))
        return false;
    return allocated(list_conflicts(split), error) && lay_out(split, error);
}

static bool show_conflict(Split *split, size_t shown, Error *error)
{
    split->shown = shown;
    split->base_scope = NO_OFFSET;
    split->lists_operations = false;
    split->panes[SIDE_LOCAL].rows.count = split->panes[SIDE_REMOTE].rows.count =
        split->result.rows.count = 0;
    const Item item = shown_item(split);
    Slice texts[SIDE_COUNT];
    report_free(&split->report);
    if (!merge_report_conflict(item.merge, item.index, &split->report, error))
        return false;
    split->result.format = merge_format(item.merge);
    for (Version version = 0; version < VERSION_COUNT; version++)
        if (!merge_preview(item.merge, item.index, version, &split->texts[version], error))
            return false;
    EACH_SIDE (side) {
        texts[side] = split->panes[side].text = buffer_slice(&split->texts[side]);
        split->panes[side].format = split->result.format;
    }
    return allocated(
               comparison_find_scopes(texts, split->result.format, &split->scopes, &split->scope),
               error) &&
           refresh_result(split, error);
}

static void paint_operations(Split *split, Area area)
{
    static const char *const fates[] = {[FATE_MERGED] = "kept",
                                        [FATE_SHARED] = "kept",
                                        [FATE_OPEN] = "open",
                                        [FATE_CANCELLED] = "cancelled",
                                        [FATE_DEPENDENT] = "cancelled with another"};
    const Item item = shown_item(split);
    const size_t count = merge_operation_count(item.merge, item.index);
    widget_keep_in_view(split->operation, area.height, &split->operation_top);
    for (int row = 0; row < area.height && split->operation_top + (size_t)row < count; row++) {
        const size_t index = split->operation_top + (size_t)row;
        const Style style = index == split->operation ? STYLE_SELECTION : STYLE_TEXT;
        Pen pen = pen_in(area, row);
        Report report;
        Fate fate;
        Error ignored;
        if (merge_report_operation(item.merge, item.index, index, &report, &fate, &ignored)) {
            pen.limit -= (int)strlen(fates[fate]) + 2;
            paint_format(&pen, style, " [%c] %s: %s", fate < FATE_OPEN ? 'x' : ' ',
                         report.credit.author, buffer_string(&report.text));
            paint_fill(&pen, " ", style);
            pen.limit = area.width;
            paint_format(&pen, fate < FATE_OPEN ? STYLE_ADDED : STYLE_REMOVED, " %s", fates[fate]);
        }
        report_free(&report);
    }
}

static void paint_sides(const Split *split, Area area)
{
    const Item item = shown_item(split);
    const Choice choice = merge_choice(item.merge, item.index);
    const int half = (area.width - 1) / 2;
    const Credit credit = split->report.credit;
    char version[40] = "";
    if (credit.version)
        (void)snprintf(version, sizeof version, ", version %zu", credit.version);
    paint_rule((Pen){1, 0, half}, choice == CHOICE_LOCAL ? STYLE_DIFFERENT : STYLE_STRONG,
               "1 local (%s)", merge_local_credit(item.merge).author);
    paint_rule((Pen){1, half + 1, area.width},
               choice == CHOICE_REMOTE ? STYLE_DIFFERENT : STYLE_STRONG, "2 remote (%s%s)",
               credit.author, version);
    for (int row = -1; row < area.height; row++)
        paint_text(&(Pen){area.top + row, half, area.width},
                   slice_of(paint_glyph(row < 0 ? GLYPH_TEE_DOWN : GLYPH_DOWN)), STYLE_FAINT);
    comparison_paint_pane_rows(&split->panes[SIDE_LOCAL], split->top,
                               (Area){area.top, 0, area.height, half});
    comparison_paint_pane_rows(&split->panes[SIDE_REMOTE], split->top,
                               (Area){area.top, half + 1, area.height, area.width - half - 1});
}

static void paint_split(Split *split)
{
    const Item item = shown_item(split);
    const Choice choice = merge_choice(item.merge, item.index);
    const Area screen = paint_begin(), upper = {2, 0, pane_height(), screen.width};
    const Area lower = {upper.top + upper.height + 1, 0, screen.height - upper.height - 4,
                        screen.width};
    Pen pen = pen_in(screen, 0);
    paint_format(&pen, STYLE_STATUS, " Conflict %zu of %zu  %s%s%s  %s", split->shown + 1,
                 split->items.count, split->merge_count > 1 ? merge_name(item.merge) : "",
                 split->merge_count > 1 ? " " : "", buffer_string(&split->report.path),
                 buffer_string(&split->report.text));
    paint_fill(&pen, " ", STYLE_STATUS);
    if (split->lists_operations) {
        paint_rule(pen_in(screen, 1), STYLE_STRONG, "operations");
        paint_operations(split, upper);
    } else {
        paint_sides(split, upper);
    }
    pen = pen_in(screen, lower.top - 1);
    if (split->shows_base)
        paint_rule(pen, STYLE_STRONG, "base: before both changes");
    else
        paint_rule(pen, choice ? STYLE_ADDED : STYLE_NOTICE, "result: %s",
                   merge_is_revised(item.merge, item.index) ? "edited" : choice_name(choice));
    pen.column = screen.width / 2 + 1;
    paint_rule(pen, STYLE_FAINT, "b %s  +/- context: %s", split->shows_base ? "result" : "base",
               split->scopes.items[split->scope].name);
    if (!split->lists_operations)
        paint_text(&(Pen){pen.row, (screen.width - 1) / 2, screen.width},
                   slice_of(paint_glyph(GLYPH_TEE_UP)), STYLE_FAINT);
    if (choice || split->shows_base)
        comparison_paint_pane_rows(&split->result, split->result_top, lower);
    else
        paint_text(&(Pen){lower.top, 2, screen.width}, buffer_slice(&split->report.text),
                   STYLE_FAINT);
    if (split->editor->message[0])
        (void)widget_paint_message(screen.height - 1, split->editor->message,
                                   split->editor->message_style);
    else
        widget_paint_hints(
            pen_in(screen, screen.height - 1),
            split->lists_operations
                ? "Up/Down choose  Space keep or cancel  Enter done  Esc back"
                : (choice && split->items.count > 2
                       ? "1-4 choose  a same for the rest  n next  Enter apply  Esc leave  "
                         "e edit  o operations"
                       : "1 local  2 remote  3 combine  4 both  e edit  o operations  n "
                         "next  Enter apply  Esc leave"));
    paint_end(NULL);
}

/* Runs the editor itself on the result, so that all of its guards hold. */
static bool revise(Split *split, Error *error)
{
    Editor *editor = split->editor;
    const Item item = shown_item(split);
    const Source like = {.format = merge_format(item.merge),
                         .encoding = merge_encoding(item.merge)};
    if (like.format == FORMAT_BINARY)
        return REFUSE(error, "there is no text to edit here; choose 1 or 2");
    const Slice result = buffer_slice(&split->result_text);
    Sheet *outer = editor->sheet,
          *sheet = sheet_of_text(editor->session, merge_name(item.merge), result, &like, error);
    split->shows_base = false;
    Buffer text = {0};
    if (!sheet)
        return false;
    if (like.format == FORMAT_XML)
        sheet_find_surroundings(sheet, result);
    sheet->document.caret.cursor = utf8_align(
        result, max_size(min_size(skip_space(result, split->scopes.items[0].before), result.size),
                         bom_size(result)));
    editor->sheet = sheet;
    editor->is_revising = true;
    editor->keeps_revision = false;
    editor_loop(editor);
    editor->sheet = outer;
    editor->is_revising = editor->is_done = false;
    editor->cut_from = editor->cut_from == sheet ? NULL : editor->cut_from;
    editor->message[0] = '\0';
    const bool ok = !editor->keeps_revision
                        ? lay_out(split, error)
                        : (document_text(&sheet->document, &text, error) &&
                           merge_revise(item.merge, item.index, buffer_slice(&text), error) &&
                           refresh_result(split, error));
    buffer_free(&text);
    sheet_free(sheet);
    return ok;
}

static bool choose(Split *split, Choice choice, Error *error)
{
    const Item item = shown_item(split);
    if (!merge_choose(item.merge, item.index, choice, error))
        return false;
    split->shows_base = false;
    return refresh_result(split, error);
}

static bool choose_for_rest(Split *split, Error *error)
{
    const Item item = shown_item(split);
    const Choice choice = merge_choice(item.merge, item.index);
    size_t chosen = 0, left = 0;
    if (!choice || choice == CHOICE_OPERATIONS || merge_is_revised(item.merge, item.index))
        return REFUSE(error, "choose 1 to 4 here first; a then does the same for all the rest");
    for (size_t i = 0, count = 0; i < split->merge_count; i++, chosen += count) {
        count = 0;
        if (merge_needs_person(split->merges[i]) &&
            !merge_choose_rest(split->merges[i], choice, &count, error) &&
            error->kind != ERROR_REFUSED)
            return false;
        left += merge_needs_person(split->merges[i]) ? merge_open_count(split->merges[i]) : 0;
    }
    if (left)
        editor_say(split->editor, STYLE_NOTICE,
                   "%zu more: %s. %zu still undecided; Enter goes to the first", chosen,
                   choice_name(choice), left);
    else
        editor_say(split->editor, STYLE_ADDED, "%zu more: %s. All are decided; Enter applies",
                   chosen, choice_name(choice));
    return show_conflict(split, split->shown, error);
}

static bool operation_key(Split *split, Key key, Error *error)
{
    const Item item = shown_item(split);
    if (key == ' ')
        return merge_toggle(item.merge, item.index, split->operation, error) &&
               refresh_result(split, error);
    if (key == K_ENTER || key == 'o' || is_leaving_key(key))
        split->lists_operations = false;
    else if (!widget_move_in_list(key, merge_operation_count(item.merge, item.index), pane_height(),
                                  &split->operation))
        return REFUSE(error, "Space keeps or cancels the chosen operation; Enter goes back");
    return true;
}

static bool list_operations(Split *split, Error *error)
{
    const Item item = shown_item(split);
    Error ignored;
    split->operation = split->operation_top = 0;
    split->lists_operations = merge_operation_count(item.merge, item.index) > 0;
    /* All are kept to begin with, as far as they can be. */
    return merge_choice(item.merge, item.index) || choose(split, CHOICE_OPERATIONS, &ignored) ||
           choose(split, CHOICE_LOCAL, error);
}

static bool handle_key(Split *split, Key key, Error *error)
{
    const size_t count = split->items.count, top = split->top;
    if (key == K_RESIZE || split->width != paint_whole_area().width)
        return lay_out(split, error);
    if (key >= '1' && key <= '4')
        return choose(split, CHOICE_LOCAL + (key - '1'), error);
    if (split->lists_operations)
        return key == K_MOUSE || operation_key(split, key, error);
    if (key == 'a')
        return choose_for_rest(split, error);
    if (key == 'b') {
        split->shows_base = !split->shows_base;
        return lay_out(split, error);
    }
    if (key == 'e' || key == 'o')
        return (key == 'e' ? revise : list_operations)(split, error);
    if (key == 'n' || key == 'p' || key == K_TAB)
        return show_conflict(split, (split->shown + (key == 'p' ? count - 1 : 1)) % count, error);
    if (key == '+' || key == '=' || key == '-') {
        if (key == '-' ? split->scope == 0 : split->scope + 1 == split->scopes.count)
            return REFUSE(error, "that is the %s context there is", key == '-' ? "least" : "most");
        split->scope = key == '-' ? split->scope - 1 : split->scope + 1;
        return lay_out(split, error);
    }
    if (widget_move_in_list(key, split->panes[SIDE_LOCAL].rows.count, pane_height(), &split->top))
        split->result_top =
            min_size(split->result_top + split->top - min_size(top, split->result_top + split->top),
                     split->result.rows.count);
    else if (key != K_MOUSE)
        return REFUSE(error,
                      "1 to 4 choose, a does so for all, e edits, n and p go on, Esc leaves");
    return true;
}

static size_t first_undecided(const Split *split)
{
    for (size_t i = 0; i < split->items.count; i++)
        if (!merge_choice(split->items.items[i].merge, split->items.items[i].index))
            return i;
    return NO_OFFSET;
}

typedef enum { DECISIONS_LOAD, DECISIONS_SAVE, DECISIONS_FORGET } Keeping;

static void keep_decisions(const Split *split, Keeping keeping)
{
    const Host *host = split->editor->host;
    for (size_t i = 0; i < split->merge_count; i++) {
        Merge *merge = split->merges[i];
        const Note note = {NOTE_DECISIONS, merge_name(merge),
                           merge_conflict_count(merge) ? merge_identity(merge) : 0};
        Buffer saved = {0};
        Error ignored;
        if (keeping == DECISIONS_SAVE)
            merge_save_decisions(merge, DECIDED_BY_PERSON, &saved);
        if (keeping == DECISIONS_LOAD && note.key &&
            host->read_note(host->context, note, &saved, &ignored))
            merge_load_decisions(merge, buffer_slice(&saved));
        else if (keeping == DECISIONS_SAVE && saved.size && !saved.failed)
            (void)host->write_note(host->context, note, buffer_slice(&saved), &ignored);
        else if (note.key)
            host->remove_note(host->context, note);
        buffer_free(&saved);
    }
}

static bool run_split(Split *split, Error *error)
{
    Editor *editor = split->editor;
    keep_decisions(split, DECISIONS_LOAD);
    if (!show_conflict(split, first_undecided(split) == NO_OFFSET ? 0 : first_undecided(split),
                       error))
        return false;
    for (;;) {
        paint_split(split);
        const Key key = terminal_key(WAIT_FOREVER, -1);
        const size_t open = first_undecided(split);
        editor->message[0] = '\0';
        if (key == K_HANGUP || (!split->lists_operations && is_leaving_key(key)))
            return cancelled(error);
        if (key == K_ENTER && !split->lists_operations && open == NO_OFFSET)
            return true;
        if (key == K_ENTER && !split->lists_operations)
            (void)(show_conflict(split, open, error) &&
                   REFUSE(error, "this conflict is still undecided"));
        else if (handle_key(split, key, error))
            continue;
        if (error->kind == ERROR_MEMORY)
            return false;
        editor_say_error(editor, error);
    }
}

bool split_view_run(Editor *editor, Merge *const *merges, size_t count)
{
    Split split = {.editor = editor, .merges = merges, .merge_count = count};
    Error error = {0};
    editor->message[0] = '\0';
    const bool ok = allocated(list_conflicts(&split), &error) &&
                    (!split.items.count || run_split(&split, &error));
    if (split.items.count)
        keep_decisions(&split, ok ? DECISIONS_FORGET : DECISIONS_SAVE);
    if (!ok)
        editor_say_error(editor, &error);
    for (Version version = 0; version < VERSION_COUNT; version++)
        buffer_free(&split.texts[version]);
    EACH_SIDE (side)
        pane_free(&split.panes[side]);
    pane_free(&split.result);
    buffer_free(&split.result_text);
    report_free(&split.report);
    ARRAY_FREE(&split.scopes);
    ARRAY_FREE(&split.items);
    ARRAY_FREE(&split.listed);
    return ok;
}
