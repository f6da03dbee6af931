#include "ui/merging/split_view.h"

#include "merge/three_way/choose.h"
#include "merge/three_way/merge.h"
#include "merge/three_way/report.h"
#include "model/support/unicode.h"
#include "ui/editor/editor.h"
#include "ui/merging/kept_decisions.h"
#include "ui/merging/split_painting.h"
#include "ui/merging/split_state.h"
#include "ui/screen/scrolling.h"
#include "ui/screen/terminal.h"

/* Runs the editor itself on the result, so that all of its guards hold. */
static bool revise(SplitState *split, Error *error)
{
    Editor *editor = split->editor;
    const SplitItem item = split_state_item(split);
    const Source like = {.format = merge_format(item.merge),
                         .encoding = merge_encoding(item.merge)};
    if (like.format == FORMAT_BINARY)
        return REFUSE(error, "there is no text to edit here; choose 1 or 2");
    const Slice result = buffer_slice(&split->result_text);
    Sheet *sheet = sheet_of_text(editor->session, merge_name(item.merge), result, &like, error);
    split->shows_base = false;
    Buffer text = {0};
    if (!sheet)
        return false;
    if (like.format == FORMAT_XML)
        sheet_find_surroundings(sheet, result);
    sheet->document.caret.cursor = utf8_align(
        result, max_size(min_size(skip_space(result, split->scopes.items[0].before), result.size),
                         bom_size(result)));
    const bool ok = !editor_revise(editor, sheet)
                        ? split_state_lay_out(split, error)
                        : (document_text(&sheet->document, &text, error) &&
                           merge_revise(item.merge, item.index, buffer_slice(&text), error) &&
                           split_state_refresh(split, error));
    buffer_free(&text);
    sheet_free(sheet);
    return ok;
}

static bool choose(SplitState *split, Choice choice, Error *error)
{
    const SplitItem item = split_state_item(split);
    if (!merge_choose(item.merge, item.index, choice, error))
        return false;
    split->shows_base = false;
    return split_state_refresh(split, error);
}

static bool choose_for_rest(SplitState *split, Error *error)
{
    const SplitItem item = split_state_item(split);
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
    return split_state_turn_to(split, split->shown, error);
}

static bool operation_key(SplitState *split, Key key, Error *error)
{
    const SplitItem item = split_state_item(split);
    if (key == ' ')
        return merge_toggle(item.merge, item.index, split->operation, error) &&
               split_state_refresh(split, error);
    if (key == K_ENTER || key == 'o' || key_is_leaving(key))
        split->lists_operations = false;
    else if (!scrolling_move(key, merge_operation_count(item.merge, item.index),
                             split_state_pane_height(), &split->operation))
        return REFUSE(error, "Space keeps or cancels the chosen operation; Enter goes back");
    return true;
}

static bool list_operations(SplitState *split, Error *error)
{
    const SplitItem item = split_state_item(split);
    Error ignored;
    split->operation = split->operation_top = 0;
    split->lists_operations = merge_operation_count(item.merge, item.index) > 0;
    /* All are kept to begin with, as far as they can be. */
    return merge_choice(item.merge, item.index) || choose(split, CHOICE_OPERATIONS, &ignored) ||
           choose(split, CHOICE_LOCAL, error);
}

static bool handle_key(SplitState *split, Key key, Error *error)
{
    const size_t count = split->items.count, top = split->top;
    if (key == K_RESIZE || split->width != paint_whole_area().width)
        return split_state_lay_out(split, error);
    if (key >= '1' && key <= '4')
        return choose(split, CHOICE_LOCAL + (key - '1'), error);
    if (split->lists_operations)
        return key == K_MOUSE || operation_key(split, key, error);
    if (key == 'a')
        return choose_for_rest(split, error);
    if (key == 'b') {
        split->shows_base = !split->shows_base;
        return split_state_lay_out(split, error);
    }
    if (key == 'e' || key == 'o')
        return (key == 'e' ? revise : list_operations)(split, error);
    if (key == 'n' || key == 'p' || key == K_TAB)
        return split_state_turn_to(split, (split->shown + (key == 'p' ? count - 1 : 1)) % count,
                                   error);
    if (key == '+' || key == '=' || key == '-') {
        if (key == '-' ? split->scope == 0 : split->scope + 1 == split->scopes.count)
            return REFUSE(error, "that is the %s context there is", key == '-' ? "least" : "most");
        split->scope = key == '-' ? split->scope - 1 : split->scope + 1;
        return split_state_lay_out(split, error);
    }
    if (scrolling_move(key, split->panes[SIDE_LOCAL].rows.count, split_state_pane_height(),
                       &split->top)) {
        /* The lower pane scrolls by as many rows. */
        const size_t sum = split->result_top + split->top;
        split->result_top = min_size(sum - min_size(top, sum), split->result.rows.count);
        return true;
    }
    return key == K_MOUSE ||
           REFUSE(error, "1 to 4 choose, a does so for all, e edits, n and p go on, Esc leaves");
}

static size_t first_undecided(const SplitState *split)
{
    for (size_t i = 0; i < split->items.count; i++)
        if (!merge_choice(split->items.items[i].merge, split->items.items[i].index))
            return i;
    return NO_OFFSET;
}

static bool run_split(SplitState *split, Error *error)
{
    Editor *editor = split->editor;
    for (size_t i = 0; i < split->merge_count; i++)
        kept_decisions_load(editor->host, split->merges[i]);
    if (!split_state_turn_to(
            split, first_undecided(split) == NO_OFFSET ? 0 : first_undecided(split), error))
        return false;
    for (;;) {
        split_painting_show(split);
        const Key key = terminal_key(WAIT_FOREVER, -1);
        const size_t open = first_undecided(split);
        editor->message[0] = '\0';
        if (key == K_HANGUP || (!split->lists_operations && key_is_leaving(key)))
            return action_cancelled(error);
        if (key == K_ENTER && !split->lists_operations && open == NO_OFFSET)
            return true;
        if (key == K_ENTER && !split->lists_operations)
            (void)(split_state_turn_to(split, open, error) &&
                   REFUSE(error, "this conflict is still undecided"));
        else if (handle_key(split, key, error))
            continue;
        if (error->kind == ERROR_MEMORY)
            return false;
        editor_say_error(editor, error);
    }
}

bool split_view_run(Editor *editor, Merge *const *merges, size_t count, Error *error)
{
    SplitState split = {.editor = editor, .merges = merges, .merge_count = count};
    editor->message[0] = '\0';
    const bool ok = allocated(split_state_list_conflicts(&split), error) &&
                    (!split.items.count || run_split(&split, error));
    for (size_t i = 0; split.items.count && i < count; i++)
        (ok ? kept_decisions_forget : kept_decisions_save)(editor->host, merges[i]);
    split_state_free(&split);
    return ok;
}
