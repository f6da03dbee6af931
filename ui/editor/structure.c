#include "ui/editor/structure.h"

#include "model/edit/context.h"
#include "model/edit/drafts.h"
#include "model/edit/indenting.h"
#include "model/edit/nodes.h"
#include "model/edit/refilling.h"
#include "model/edit/reindenting.h"
#include "model/edit/structure.h"
#include "ui/editor/complete.h"
#include "ui/editor/editor.h"
#include "ui/editor/id_renaming.h"
#include "ui/editor/preferences.h"
#include "ui/editor/screen.h"
#include "ui/screen/prompt.h"

typedef bool NamingEdit(Document *document, Slice name, Error *error);

static bool ask_and_edit(Editor *editor, const char *label, Slice offered, NamingEdit *edit,
                         Error *error)
{
    Prompt prompt = {.label = label, .backdrop = screen_backdrop(editor)};
    const bool ok = buffer_assign(&prompt.text, offered, error) &&
                    (prompt_run(&prompt) || action_cancelled(error)) &&
                    edit(editor_document(editor), buffer_slice(&prompt.text), error);
    buffer_free(&prompt.text);
    return ok;
}

bool structure_wrap(Editor *editor, Error *error)
{
    return ask_and_edit(editor, "Wrap in element:", slice_of(""), edit_wrap, error);
}

bool structure_rename(Editor *editor, Error *error)
{
    bool is_id = false;
    if (!completion_enter_value(editor_document(editor), error))
        return false;
    if (context_state_at(editor_document(editor), editor_document(editor)->caret.cursor).place ==
            LEX_VALUE &&
        !editor->is_revising) {
        const bool ok = id_renaming_run(editor, &is_id, error);
        if (!ok || is_id)
            return ok;
    }
    const size_t element = nodes_element_at_cursor(editor_document(editor));
    if (element == NO_OFFSET)
        return REFUSE(error, "the cursor is in no element");
    return ask_and_edit(editor,
                        "Rename to:", context_name_starting(editor_document(editor), element + 1),
                        edit_rename, error);
}

bool structure_unwrap(Editor *editor, Error *error)
{
    return edit_unwrap(editor_document(editor), error);
}

bool structure_split(Editor *editor, Error *error)
{
    return edit_split(editor_document(editor), error);
}

bool structure_join(Editor *editor, Error *error)
{
    return edit_join(editor_document(editor), error);
}

bool structure_duplicate(Editor *editor, Error *error)
{
    return edit_duplicate(editor_document(editor), error);
}

bool structure_drag_up(Editor *editor, Error *error)
{
    return edit_move(editor_document(editor), BACKWARDS, error);
}

bool structure_drag_down(Editor *editor, Error *error)
{
    return edit_move(editor_document(editor), FORWARDS, error);
}

bool structure_toggle_comment(Editor *editor, Error *error)
{
    return edit_comment(editor_document(editor), error);
}

bool structure_reindent(Editor *editor, Error *error)
{
    return edit_reindent(editor_document(editor), error);
}

static size_t fill_width(const Editor *editor)
{
    enum { USUAL_WIDTH = 80 };
    const size_t configured = editor->session->preferences->fill_width;
    return editor->fill_width ? editor->fill_width : (configured ? configured : USUAL_WIDTH);
}

bool structure_refill(Editor *editor, Error *error)
{
    return drafts_drop_empty(editor_document(editor), error) &&
           edit_refill(editor_document(editor), fill_width(editor), error);
}

bool structure_refill_to(Editor *editor, Error *error)
{
    Prompt prompt = {.label = "Refill to width:", .backdrop = screen_backdrop(editor)};
    size_t width = 0;
    buffer_printf(&prompt.text, "%zu", fill_width(editor));
    const bool ok =
        (prompt_run(&prompt) || action_cancelled(error)) &&
        preferences_parse_width(buffer_string(&prompt.text), WIDEST_FILL, &width, error);
    buffer_free(&prompt.text);
    editor->fill_width = ok ? width : editor->fill_width;
    return ok && structure_refill(editor, error);
}

bool structure_indent(Editor *editor, Error *error)
{
    const Blank blank = completion_blank_at_cursor(editor_document(editor));
    /* Tab after a name is meant to complete it, even if there is nothing to add. */
    if (blank.kind == BLANK_VALUE || (blank.kind && span_size(blank.typed)))
        return complete_at_cursor(editor, error) ||
               (blank.kind == BLANK_VALUE && completion_go_to_next_hole(editor_document(editor)));
    return edit_indent(editor_document(editor), FORWARDS, error);
}

bool structure_outdent(Editor *editor, Error *error)
{
    return edit_indent(editor_document(editor), BACKWARDS, error);
}
