#include "ui/app/ui.h"

#include "ui/app/commands.h"
#include "ui/editor/bindings.h"
#include "ui/editor/editor.h"
#include "ui/editor/files.h"
#include "ui/editor/journal.h"
#include "ui/merging/changes_view.h"
#include "ui/merging/split_view.h"
#include "ui/screen/terminal.h"

#include <stdarg.h>
#include <stdio.h>

enum { FIRST_SCREEN_BYTES = 256 << 10 };

static bool editor_open(Editor *editor, const Session *session, Error *error)
{
    const Preferences *preferences = session->preferences;
    *editor = (Editor){.features = &EDITOR_FEATURES,
                       .session = session,
                       .host = session->host,
                       .spelling.is_shown = preferences->spells,
                       .tour = session->is_tour ? TOUR_LOCK : TOUR_OVER};
    if (!bindings_make(editor, error) ||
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
        journal_write(editor, *sheet);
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
        editor_show(editor);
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
        ok = files_open(&editor, &session->files[i], error);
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
    *is_decided = split_view_run(&editor, merges, count);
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
