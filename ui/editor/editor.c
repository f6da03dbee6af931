#include "ui/editor/editor.h"

#include "model/edit/typing.h"
#include "ui/editor/background.h"
#include "ui/editor/bindings.h"
#include "ui/editor/complete.h"
#include "ui/editor/journal.h"
#include "ui/editor/mouse.h"
#include "ui/editor/screen.h"
#include "ui/screen/job.h"
#include "ui/screen/terminal.h"

#include <assert.h>
#include <stdarg.h>
#include <stdio.h>

/* Under a stream of keys the screen and the journal still keep up this often. */
enum { LONGEST_BLIND_MS = 200 };

bool editor_open(Editor *editor, const EditorFeatures *features, const Session *session,
                 Error *error)
{
    const Preferences *preferences = session->preferences;
    *editor = (Editor){.features = features,
                       .session = session,
                       .host = session->host,
                       .spelling.is_shown = preferences->spells,
                       .tour = session->is_tour ? TOUR_LOCK : TOUR_OVER};
    if (!bindings_init(&editor->bindings, features->commands, &preferences->keys, error) ||
        !terminal_open(preferences->ignores_mouse ? MOUSE_LEFT_ALONE : MOUSE_REPORTED, error)) {
        bindings_free(&editor->bindings);
        return false;
    }
    paint_init(&preferences->colours, preferences->tab_width);
    return true;
}

void editor_close(Editor *editor)
{
    background_stop(editor);
    /* Whatever is unsaved now was not given up by the user, so its journal stays. */
    EACH (sheet, &editor->sheets) {
        journal_write(editor, *sheet);
        sheet_free(*sheet);
    }
    terminal_close();
    ARRAY_FREE(&editor->sheets);
    bindings_free(&editor->bindings);
    clipboard_free(&editor->clipboard);
    complete_free(&editor->completion);
    find_free(&editor->finder);
    jumps_free(&editor->jumps);
    spelling_free(&editor->spelling);
}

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
    if ((command->flags & NEEDS_XML) && editor_document(editor)->format != FORMAT_XML)
        return REFUSE(error, "%s needs %s", command->name,
                      sheet_is_in_repair(editor->sheet) ? "a well-formed document; repair it first"
                                                        : "an XML document");
    if ((command->flags & NEEDS_FILE) && editor->is_revising)
        return REFUSE(error, "finish this edit first: save keeps it, Esc drops it");
    if (!(command->flags & IS_VERTICAL))
        editor->sheet->view.goal_column = NO_GOAL;
    if (command->flags & IS_MOTION)
        document_drop_guard(editor_document(editor));
    else
        sheet_load_rules(editor->sheet);
    return command->run(editor, error);
}

static bool handle_key(Editor *editor, Key key, Error *error)
{
    if (key == K_MOUSE)
        return mouse_handle(editor, error);
    editor->sheet->view.is_scrolled_away = false;
    const EditorCommand *command = bindings_command_for(&editor->bindings, key);
    /* A motion's key with Shift selects, unless it is bound itself. */
    const EditorCommand *unshifted = NULL;
    if (!command && (key & K_SHIFT))
        unshifted = bindings_command_for(&editor->bindings, key & ~(Key)K_SHIFT);
    editor->selects = unshifted && (unshifted->flags & IS_MOTION);
    if (command || editor->selects)
        return editor_run_command(editor, command ? command : unshifted, error);
    editor->sheet->view.goal_column = NO_GOAL;
    /* The rules are read no sooner than a key needs them. */
    if (key == K_PASTE || key == '>')
        sheet_load_rules(editor->sheet);
    if (key == K_PASTE)
        return buffer_ok(terminal_pasted(), error) &&
               clipboard_paste_text(editor, buffer_slice(terminal_pasted()), error);
    if (key_is_character(key))
        return edit_type(editor_document(editor), key, error);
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
    const EditorCommand *command = bindings_command_for(&editor->bindings, key);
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

/* Meanwhile the background does its work, which may change the text under the list
 * of completions. */
static Key wait_for_key(Editor *editor)
{
    for (;;) {
        bool has_news = false;
        const int pause =
            editor->is_revising ? WAIT_FOREVER : background_work_while_idle(editor, &has_news);
        if (editor->completion.blank.kind &&
            completion_blank_at_cursor(editor_document(editor)).typed.start !=
                editor->completion.blank.typed.start)
            complete_follow_key(editor, NO_KEY);
        if (has_news)
            editor_show(editor);
        const Key key = terminal_key(
            pause, job_is_running(&editor->background.job) ? editor->background.job.answers : -1);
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
        if (editor_document(editor)->remark)
            editor_say(editor, STYLE_NOTICE, "%s", editor_document(editor)->remark);
        editor_document(editor)->remark = NULL;
        if (editor->sheet->findings.survey.claims.count)
            tell_of_claims(editor, cursor,
                           editor->sheet == sheet &&
                               editor_document(editor)->journal.count != operations);
        document_forget_peeks(editor_document(editor));
    }
}

bool editor_revise(Editor *editor, Sheet *sheet)
{
    Sheet *outer = editor->sheet;
    /* While a result is edited, no command leads to the split view. */
    assert(!editor->is_revising);
    editor->sheet = sheet;
    editor->is_revising = true;
    editor->keeps_revision = false;
    editor_loop(editor);
    editor->sheet = outer;
    editor->is_revising = editor->is_done = false;
    clipboard_forget_sheet(&editor->clipboard, sheet);
    editor->message[0] = '\0';
    return editor->keeps_revision;
}
