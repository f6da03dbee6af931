#include "ui/merging/split_painting.h"

#include "merge/three_way/choose.h"
#include "merge/three_way/merge.h"
#include "ui/editor/editor.h"
#include "ui/merging/panes.h"
#include "ui/screen/footer.h"
#include "ui/screen/scrolling.h"

#include <stdio.h>

static void paint_operations(SplitState *split, Area area)
{
    static const char *const fates[] = {[FATE_MERGED] = "kept",
                                        [FATE_SHARED] = "kept",
                                        [FATE_OPEN] = "open",
                                        [FATE_CANCELLED] = "cancelled",
                                        [FATE_DEPENDENT] = "cancelled with another"};
    const SplitItem item = split_state_item(split);
    const size_t count = merge_operation_count(item.merge, item.index);
    scrolling_keep_in_view(split->operation, area.height, &split->operation_top);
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

static void paint_sides(const SplitState *split, Area area)
{
    const SplitItem item = split_state_item(split);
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
    panes_paint(split->panes, split->top, area);
}

static const char *hints_for(const SplitState *split, Choice choice)
{
    if (split->lists_operations)
        return "Up/Down choose  Space keep or cancel  Enter done  Esc back";
    if (choice && split->items.count > 2)
        return "1-4 choose  a same for the rest  n next  Enter apply  Esc leave  e edit  o "
               "operations";
    return "1 local  2 remote  3 combine  4 both  e edit  o operations  n next  Enter apply  Esc "
           "leave";
}

void split_painting_show(SplitState *split)
{
    const SplitItem item = split_state_item(split);
    const Choice choice = merge_choice(item.merge, item.index);
    const Area screen = paint_begin(), upper = {2, 0, split_state_pane_height(), screen.width};
    const Area lower = {upper.top + upper.height + 1, 0,
                        screen.height - upper.height - SPLIT_FRAME_ROWS, screen.width};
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
        pane_paint(&split->result, split->result_top, lower);
    else
        paint_text(&(Pen){lower.top, 2, screen.width}, buffer_slice(&split->report.text),
                   STYLE_FAINT);
    footer_paint(split->editor->message, split->editor->message_style, hints_for(split, choice));
    paint_end(NULL);
}
