#include "ui/merging/syncing.h"

#include "ui/editor/background.h"
#include "ui/editor/disk_changes.h"
#include "ui/editor/editor.h"
#include "ui/editor/files.h"

static bool save_and_sync(Editor *editor, Buffer *summary, bool *has_conflicts, Error *error)
{
    Sheet *sheet = editor->sheet;
    const Host *host = editor->host;
    background_stop(editor);
    return (!document_is_modified(&sheet->document) || files_save_sheet(editor, sheet, error)) &&
           host->sync(host->context, sheet->path, summary, has_conflicts, error) &&
           disk_changes_take_in(editor, sheet, error);
}

bool syncing_run(Editor *editor, Error *error)
{
    Buffer summary = {0};
    bool has_conflicts = false;
    const bool ok = save_and_sync(editor, &summary, &has_conflicts, error);
    if (ok)
        editor_say(editor, has_conflicts ? STYLE_NOTICE : STYLE_ADDED, "%s",
                   buffer_string(&summary));
    buffer_free(&summary);
    return ok;
}

bool syncing_live(Editor *editor)
{
    const size_t operations = editor_document(editor)->journal.count;
    const bool was_modified = document_is_modified(editor_document(editor));
    const Style style = editor->message_style;
    char message[sizeof editor->message];
    memcpy(message, editor->message, sizeof message);
    Buffer summary = {0};
    Error error;
    if (sheet_is_in_repair(editor->sheet) || !sheet_check_drafts(editor->sheet, &error))
        return false;
    bool has_conflicts = false;
    const bool ok = save_and_sync(editor, &summary, &has_conflicts, &error);
    /* A sync each second must not talk over what the last key said. */
    editor_say(editor, style, "%s", message);
    if (!ok)
        editor_say_error(editor, &error);
    else if (has_conflicts)
        editor_say(editor, STYLE_NOTICE, "%s", buffer_string(&summary));
    buffer_free(&summary);
    return !ok || has_conflicts || was_modified ||
           operations != editor_document(editor)->journal.count;
}
