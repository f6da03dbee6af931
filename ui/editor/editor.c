/* The editor's main loop, and the entry points of ui/. */
#include "ui/editor/editor.h"

#include "model/edit/drafts.h"
#include "ui/merging/changes_view.h"
#include "ui/merging/split_view.h"

#include <stdarg.h>
#include <stdio.h>

/* Under a stream of keys the screen and the journal still keep up this often. */
enum { LONGEST_BLIND_MS = 200, FIRST_SCREEN_BYTES = 256 << 10 };

void say(Editor *editor, Style style, const char *format, ...)
{
    va_list arguments;
    va_start(arguments, format);
    (void)vsnprintf(editor->message, sizeof editor->message, format, arguments);
    va_end(arguments);
    editor->message_style = style;
}

void say_error(Editor *editor, const Error *error)
{
    if (error->message[0])
        say(editor, error->kind == ERROR_REFUSED ? STYLE_NOTICE : STYLE_ERROR, "%s",
            error->message);
}

bool run_command(Editor *editor, const EditorCommand *command, Error *error)
{
    if ((command->needs & NEEDS_XML) && current(editor)->format != FORMAT_XML)
        return REFUSE(error, "%s needs %s", command->name,
                      is_in_repair(editor->sheet) ? "a well-formed document; repair it first"
                                                  : "an XML document");
    if ((command->needs & NEEDS_FILE) && editor->is_revising)
        return REFUSE(error, "finish this edit first: save keeps it, Esc drops it");
    if (command->run != move_up && command->run != move_down && command->run != move_page_up &&
        command->run != move_page_down)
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
        return handle_mouse(editor, error);
    editor->sheet->view.is_adrift = false;
    const EditorCommand *command = command_for_key(editor, key);
    const EditorCommand *unshifted =
        command || !(key & K_SHIFT) ? NULL : command_for_key(editor, key & ~(Key)K_SHIFT);
    editor->selects = unshifted && (unshifted->needs & IS_MOTION);
    if (command || editor->selects)
        return run_command(editor, command ? command : unshifted, error);
    editor->sheet->view.goal = -1;
    if (key == K_PASTE || key == '>')
        sheet_load_rules(editor->sheet);
    if (key == K_PASTE)
        return paste_text(editor, terminal_pasted(), error);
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
        say(editor, STYLE_NOTICE, "%s", inside->note);
    }
    sheet->claim_entered = id;
    sheet->claim_edited = has_edited || !inside ? id : sheet->claim_edited;
}

static void carry_out(Editor *editor, Key key)
{
    const EditorCommand *command = command_for_key(editor, key);

    Error error = {0};
    /* A command may paint, or ask for the list anew. */
    if (command && key != K_BACKSPACE)
        follow_with_completions(editor, NO_KEY);
    if (!handle_key(editor, key, &error))
        say_error(editor, &error);
    if (!command || key == K_BACKSPACE)
        follow_with_completions(editor, key);
}

static void show(Editor *editor)
{
    paint_editor(editor);
    paint_end(editor->cursor.row >= 0 ? &editor->cursor : NULL);
    if (!editor->is_revising)
        write_journal(editor, editor->sheet);
}

static Key wait_for_key(Editor *editor)
{
    for (;;) {
        bool has_news = false;
        const int pause = editor->is_revising ? WAIT_FOREVER : work_while_idle(editor, &has_news);
        if (editor->completion.blank.kind &&
            blank_at_cursor(current(editor)).typed.start != editor->completion.blank.typed.start)
            follow_with_completions(editor, NO_KEY);
        if (has_news)
            show(editor);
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
        if (!is_behind || now_in_milliseconds() - shown > LONGEST_BLIND_MS) {
            show(editor);
            shown = now_in_milliseconds();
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
        if (!completion_takes(editor, key))
            carry_out(editor, key);
        editor->last_key_time = now_in_milliseconds();
        if (!editor->sheet)
            break;
        if (current(editor)->remark)
            say(editor, STYLE_NOTICE, "%s", current(editor)->remark);
        current(editor)->remark = NULL;
        if (editor->sheet->findings.survey.claims.count)
            tell_of_claims(editor, cursor,
                           editor->sheet == sheet && current(editor)->journal.count != operations);
        document_forget_peeks(current(editor));
    }
}

static bool editor_open(Editor *editor, const Session *session, Error *error)
{
    const Preferences *preferences = session->preferences;
    *editor = (Editor){.session = session,
                       .host = session->host,
                       .spelling.is_shown = preferences->spells,
                       .tour = session->is_tour ? TOUR_LOCK : TOUR_OVER};
    if (!bind_keys(editor, error) ||
        !terminal_open(preferences->ignores_mouse ? MOUSE_LEFT_ALONE : MOUSE_REPORTED, error)) {
        ARRAY_FREE(&editor->bindings);
        return false;
    }
    styles_init(&preferences->colours, preferences->tab_width);
    return true;
}

static void editor_close(Editor *editor)
{
    job_stop(&editor->job);
    /* Whatever is unsaved now was not given up by the user, so its journal stays. */
    EACH (sheet, &editor->sheets) {
        write_journal(editor, *sheet);
        sheet_free(*sheet);
    }
    terminal_close();
    ARRAY_FREE(&editor->sheets);
    ARRAY_FREE(&editor->bindings);
    buffer_free(&editor->clipboard);
    buffer_free(&editor->pattern);
    buffer_free(&editor->replacement);
    strings_free(&editor->completion.list.names);
    ARRAY_FREE(&editor->completion.shown);
    spelling_free(&editor->spelling);
    strings_free(&editor->trail_paths);
    ARRAY_FREE(&editor->trail_offsets);
}

/* Shows the start of a large file before the rest is read. */
static void show_first_screen(Editor *editor, const FileToEdit *file)
{
    Error ignored;
    editor->sheet = file->position.line
                        ? NULL
                        : sheet_open(editor->session, file->path, FIRST_SCREEN_BYTES, &ignored);
    if (editor->sheet && editor->sheet->loaded.size >= FIRST_SCREEN_BYTES)
        show(editor);
    sheet_free(editor->sheet);
    editor->sheet = NULL;
}

bool ui_edit(const Session *session, Error *error)
{
    Editor editor;
    if (!editor_open(&editor, session, error))
        return false;
    bool ok = true;
    show_first_screen(&editor, &session->files[0]);
    for (size_t i = 0; ok && i < session->file_count; i++)
        ok = open_file(&editor, &session->files[i], error);
    if (ok) {
        editor.sheet = editor.sheets.items[0];
        editor_loop(&editor);
        ok =
            editor.is_done ||
            FAIL(
                error,
                "pleach was told to end; any unsaved work is offered when the file is next opened");
    }
    editor_close(&editor);
    return ok;
}

bool ui_decide(const Session *session, Merge *const *merges, size_t count, bool *is_decided,
               Error *error)
{
    Editor editor;
    if (!editor_open(&editor, session, error))
        return false;
    *is_decided = split_view(&editor, merges, count);
    editor_close(&editor);
    return true;
}

bool ui_browse(const Session *session, const Redlines *redlines, Error *error)
{
    Editor editor;
    if (!editor_open(&editor, session, error))
        return false;
    const bool ok = changes_browse(redlines, error);
    editor_close(&editor);
    return ok;
}
