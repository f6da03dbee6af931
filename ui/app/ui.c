#include "ui/app/ui.h"

#include "ui/app/commands.h"
#include "ui/editor/editor.h"
#include "ui/editor/files.h"
#include "ui/merging/changes_view.h"
#include "ui/merging/split_view.h"

/* More than a screen can show, and read in no time. */
enum { FIRST_SCREEN_BYTES = 256 << 10 };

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
    if (!editor_open(&editor, &EDITOR_FEATURES, session, error))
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
    if (!editor_open(&editor, &EDITOR_FEATURES, session, error))
        return false;
    *is_decided = split_view_run(&editor, merges, count, error);
    editor_close(&editor);
    return *is_decided || error->kind != ERROR_MEMORY;
}

bool ui_browse(const Session *session, const Redlines *redlines, Error *error)
{
    Editor editor;
    if (!editor_open(&editor, &EDITOR_FEATURES, session, error))
        return false;
    const bool ok = changes_browse(redlines, error);
    editor_close(&editor);
    return ok;
}
