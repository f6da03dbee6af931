/* The view knows no kinds of conflict. It asks the merge for the whole file as it would be with
 * each version of this one conflict, and compares those texts, so every conflict is shown in the
 * same way. The price is a copy of the file for each version. */
#include "ui/merging/split_state.h"

#include "merge/diff/diff.h"
#include "merge/diff/tracing.h"
#include "merge/three_way/choose.h"
#include "merge/three_way/merge.h"
#include "model/lineage/trace.h"

#include <assert.h>

void split_state_free(SplitState *split)
{
    for (Version version = 0; version < VERSION_COUNT; version++)
        buffer_free(&split->texts[version]);
    EACH_SIDE (side)
        pane_free(&split->panes[side]);
    pane_free(&split->result);
    buffer_free(&split->result_text);
    report_free(&split->report);
    ARRAY_FREE(&split->scopes);
    ARRAY_FREE(&split->items);
    ARRAY_FREE(&split->listed);
}

SplitItem split_state_item(const SplitState *split)
{
    assert(split->shown < split->items.count);
    return split->items.items[split->shown];
}

bool split_state_list_conflicts(SplitState *split)
{
    for (size_t i = 0; i < split->merge_count; i++) {
        Merge *merge = split->merges[i];
        if (i == split->listed.count && !ARRAY_PUSH(&split->listed, 0))
            return false;
        for (size_t *next = &split->listed.items[i]; *next < merge_conflict_count(merge); ++*next)
            if (merge_is_for_person(merge, *next) &&
                !ARRAY_PUSH(&split->items, (SplitItem){merge, *next}))
                return false;
    }
    return true;
}

int split_state_pane_height(void)
{
    const int rows = paint_whole_area().height - SPLIT_FRAME_ROWS;
    return rows > 3 ? rows * 3 / 5 : 1;
}

/* Where the scope lies in the base, or in a result that a hand edit may have changed anywhere. */
static bool find_window(const SplitState *split, Slice result, Span *window, size_t *focus,
                        Error *error)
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

bool split_state_lay_out(SplitState *split, Error *error)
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
    size_t side_row = 0, result_row = 0;
    if (!panes_compare(split->panes, windows, slice_span(base, window), (width - 1) / 2, &side_row))
        return out_of_memory(error);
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
    if (!pane_fill(&split->result, window, focus, width, &result_row))
        return out_of_memory(error);
    const int upper = split_state_pane_height(),
              lower = paint_whole_area().height - SPLIT_FRAME_ROWS - upper;
    split->top = pane_top_for(&split->panes[SIDE_LOCAL], side_row, (size_t)upper);
    split->result_top = pane_top_for(&split->result, result_row, lower > 1 ? (size_t)lower : 1);
    return true;
}

bool split_state_refresh(SplitState *split, Error *error)
{
    Slice text;
    if (!merge_text(split_state_item(split).merge, SIDE_LOCAL, &text, error) ||
        !buffer_assign(&split->result_text, text, error))
        return false;
    return allocated(split_state_list_conflicts(split), error) && split_state_lay_out(split, error);
}

bool split_state_turn_to(SplitState *split, size_t shown, Error *error)
{
    split->shown = shown;
    split->base_scope = NO_OFFSET;
    split->lists_operations = false;
    split->panes[SIDE_LOCAL].rows.count = split->panes[SIDE_REMOTE].rows.count =
        split->result.rows.count = 0;
    const SplitItem item = split_state_item(split);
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
    return allocated(scopes_find(texts, split->result.format, &split->scopes, &split->scope),
                     error) &&
           split_state_refresh(split, error);
}
