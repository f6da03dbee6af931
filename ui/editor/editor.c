/* The editor's main loop. */
#include "ui/editor/editor.h"

#include "model/edit/typing.h"
#include "ui/editor/background.h"
#include "ui/editor/bindings.h"
#include "ui/editor/complete.h"
#include "ui/editor/edits.h"
#include "ui/editor/journal.h"
#include "ui/editor/motion.h"
#include "ui/editor/screen.h"
#include "ui/screen/terminal.h"

#include <stdarg.h>
#include <stdio.h>

/* Under a stream of keys the screen and the journal still keep up this often. */
enum { LONGEST_BLIND_MS = 200 };

void editor_say(Editor *editor, Style style, const char *format, ...)
{
    va_list arguments;
    va_start(arguments, format);
    (void)vsnprintf(editor->message, sizeof editor->message, format, arguments);
    va_end(arguments);
    editor->message_style = style;
}

void editor_say_error(Editor *editor, const Error *error)
{
    if (error->message[0])
        editor_say(editor, error->kind == ERROR_REFUSED ? STYLE_NOTICE : STYLE_ERROR, "%s",
                   error->message);
}

bool editor_run_command(Editor *editor, const EditorCommand *command, Error *error)
{
    if ((command->needs & NEEDS_XML) && current(editor)->format != FORMAT_XML)
        return REFUSE(error, "%s needs %s", command->name,
                      is_in_repair(editor->sheet) ? "a well-formed document; repair it first"
                                                  : "an XML document");
    if ((command->needs & NEEDS_FILE) && editor->is_revising)
        return REFUSE(error, "finish this edit first: save keeps it, Esc drops it");
    if (command->run != motion_up && command->run != motion_down &&
        command->run != motion_page_up && command->run != motion_page_down)
        editor->sheet->view.goal = -1;
    if (command->needs & IS_MOTION)
        document_drop_guard(current(editor));
    else
        sheet_load_rules(editor->sheet);
    return command->run(editor, error);
}

static bool handle_key(Editor *editor, Key key, Error *error)
{
    if (key == K_MOUSE)
        return motion_handle_mouse(editor, error);
    editor->sheet->view.is_adrift = false;
    const EditorCommand *command = bindings_command_for(editor, key);
    const EditorCommand *unshifted =
        command || !(key & K_SHIFT) ? NULL : bindings_command_for(editor, key & ~(Key)K_SHIFT);
    editor->selects = unshifted && (unshifted->needs & IS_MOTION);
    if (command || editor->selects)
        return editor_run_command(editor, command ? command : unshifted, error);
    editor->sheet->view.goal = -1;
    if (key == K_PASTE || key == '>')
        sheet_load_rules(editor->sheet);
    if (key == K_PASTE)
        return edits_paste_text(editor, terminal_pasted(), error);
    if (is_character_key(key))
        return edit_type(current(editor), key, error);
    Buffer name = {0};
    key_add_name(&name, key, NAME_LONG);
    error_set(error, ERROR_REFUSED, "%s does nothing here; F1 lists the keys",
              buffer_string(&name));
    buffer_free(&name);
    return false;
}

/* Another's claim is told at the first key inside it, and again at the first that changes it. */
static void tell_of_claims(Editor *editor, size_t cursor_before, bool has_edited)
{
    Sheet *sheet = editor->sheet;
    const ClaimedNode *inside = NULL;
    const size_t cursor = sheet->document.caret.cursor;
    sheet_follow(sheet);
    EACH (claim, &sheet->findings.survey.claims) {
        if (!claim->is_own && (span_holds(claim->span, cursor) ||
                               (has_edited && span_holds(claim->span, cursor_before))))
            inside = claim;
    }
    const size_t id = inside ? inside->id : 0;
    if (inside && id != (has_edited ? sheet->claim_edited : sheet->claim_entered)) {
        if (editor->message[0])
            return;
        editor_say(editor, STYLE_NOTICE, "%s", inside->note);
    }
    sheet->claim_entered = id;
    sheet->claim_edited = has_edited || !inside ? id : sheet->claim_edited;
}

static void carry_out(Editor *editor, Key key)
{
    const EditorCommand *command = bindings_command_for(editor, key);

    Error error = {0};
    /* A command may paint, or ask for the list anew. */
    if (command && key != K_BACKSPACE)
        complete_follow_key(editor, NO_KEY);
    if (!handle_key(editor, key, &error))
        editor_say_error(editor, &error);
    if (!command || key == K_BACKSPACE)
        complete_follow_key(editor, key);
}

void editor_show(Editor *editor)
{
    screen_paint_editor(editor);
    paint_end(editor->cursor.row >= 0 ? &editor->cursor : NULL);
    if (!editor->is_revising)
        journal_write(editor, editor->sheet);
}

static Key wait_for_key(Editor *editor)
{
    for (;;) {
        bool has_news = false;
        const int pause =
            editor->is_revising ? WAIT_FOREVER : background_work_while_idle(editor, &has_news);
        if (editor->completion.blank.kind &&
            completion_blank_at_cursor(current(editor)).typed.start !=
                editor->completion.blank.typed.start)
            complete_follow_key(editor, NO_KEY);
        if (has_news)
            editor_show(editor);
        const Key key =
            terminal_key(pause, job_is_running(&editor->job) ? editor->job.answers : -1);
        if (key)
            return key;
    }
}

void editor_loop(Editor *editor)
{
    for (uint64_t shown = 0; editor->sheet && !editor->is_done;) {
        const bool is_behind = terminal_has_input();
        if (!is_behind || terminal_milliseconds() - shown > LONGEST_BLIND_MS) {
            editor_show(editor);
            shown = terminal_milliseconds();
        }
        const Key key = is_behind ? terminal_key(0, -1) : wait_for_key(editor);
        if (key == K_HANGUP)
            break;
        if (key == K_RESIZE)
            continue;
        editor->message[0] = '\0';
        const Sheet *sheet = editor->sheet;
        const size_t cursor = sheet->document.caret.cursor,
                     operations = sheet->document.journal.count;
        if (!complete_takes_key(editor, key))
            carry_out(editor, key);
        editor->last_key_time = terminal_milliseconds();
        if (!editor->sheet)
            break;
        if (current(editor)->remark)
            editor_say(editor, STYLE_NOTICE, "%s", current(editor)->remark);
        current(editor)->remark = NULL;
        if (editor->sheet->findings.survey.claims.count)
            tell_of_claims(editor, cursor,
                           editor->sheet == sheet && current(editor)->journal.count != operations);
        document_forget_peeks(current(editor));
    }
}
