#include "ui/merging/syncing.h"

#include "ui/editor/background.h"
#include "ui/editor/files.h"

bool syncing_with_peers(Editor *editor, Buffer *summary, bool *has_conflicts, Error *error)
{
    Sheet *sheet = editor->sheet;
    const Host *host = editor->host;
    job_stop(&editor->job);
    return (!document_is_modified(&sheet->document) || files_save_sheet(editor, sheet, error)) &&
           host->sync(host->context, sheet->path, summary, has_conflicts, error) &&
           files_catch_up_with_disk(editor, sheet, error);
}

bool syncing_live(Editor *editor)
{
    const size_t operations = current(editor)->journal.count;
    const bool was_modified = document_is_modified(current(editor));
    const Editor before = *editor;
    Buffer summary = {0};
    Error error;
    if (is_in_repair(editor->sheet) || !background_is_at_rest(editor))
        return false;
    bool has_conflicts = false;
    const bool ok = syncing_with_peers(editor, &summary, &has_conflicts, &error);
    /* A sync each second must not talk over what the last key said. */
    editor_say(editor, before.message_style, "%s", before.message);
    if (!ok)
        editor_say_error(editor, &error);
    else if (has_conflicts)
        editor_say(editor, STYLE_NOTICE, "%s", summary.data);
    buffer_free(&summary);
    return !ok || has_conflicts || was_modified || operations != current(editor)->journal.count;
}
