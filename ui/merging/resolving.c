#include "ui/merging/resolving.h"

#include "merge/markers/markers.h"
#include "merge/markers/share.h"
#include "merge/three_way/merge.h"
#include "merge/three_way/shared_merge.h"
#include "ui/editor/background.h"
#include "ui/editor/disk_changes.h"
#include "ui/editor/editor.h"
#include "ui/editor/files.h"
#include "ui/editor/reload.h"
#include "ui/editor/screen.h"
#include "ui/editor/snapshot.h"
#include "ui/merging/split_view.h"
#include "ui/screen/prompt.h"

static bool resolve_shared(Editor *editor, Error *error)
{
    Snapshot snapshot = {0};
    SharedMerge shared = {0};
    Slice text;
    Document *document = editor_document(editor);
    bool ok =
        snapshot_take(editor->sheet, IF_SOUND, &snapshot, error) &&
        (share_count(snapshot.content) || REFUSE(error, "this file has no conflicts to resolve")) &&
        shared_merge_open(&shared, editor->sheet->path, snapshot.file.edited, NULL, error) &&
        split_view_run(editor, &shared.merge, 1, error) &&
        merge_text(shared.merge, SIDE_LOCAL, &text, error);
    ok = ok && reload_with_text(editor->sheet, text, error);
    if (ok)
        editor_say(editor, STYLE_ADDED, "Resolved; save and commit to tell the others");
    document_forget_peeks(document);
    shared_merge_free(&shared);
    snapshot_free(&snapshot);
    return ok;
}

static bool decide_here(void *editor, Merge *merge, Error *error)
{
    return split_view_run(editor, &merge, 1, error);
}

static bool resolve_in_git(Editor *editor, Error *error)
{
    Sheet *sheet = editor->sheet;
    Buffer summary = {0};
    background_stop(editor);
    const bool ok =
        (!document_is_modified(&sheet->document) || files_save_sheet(editor, sheet, error)) &&
        editor->host->resolve_unmerged(editor->host->context, sheet->path, decide_here, editor,
                                       &summary, error) &&
        disk_changes_take_in(editor, sheet, error);
    if (ok)
        editor_say(editor, STYLE_ADDED, "%s", buffer_string(&summary));
    buffer_free(&summary);
    return ok;
}

bool resolving_run(Editor *editor, Error *error)
{
    return (editor->host->is_unmerged(editor->host->context, editor->sheet->path)
                ? resolve_in_git
                : resolve_shared)(editor, error);
}

bool resolving_offer_git_conflicts(Editor *editor, Error *error)
{
    const Sheet *sheet = editor->sheet;
    /* Asking git is slow, so a checked file is searched first. A large one, which is not checked
     * yet, takes longer to search than git to ask. */
    if (sheet->is_checked &&
        (sheet->document.format == FORMAT_XML || !markers_size(sheet->source.text)))
        return true;
    if (document_is_modified(&sheet->document) ||
        !editor->host->is_unmerged(editor->host->context, sheet->path) ||
        !markers_size(sheet->source.text))
        return true;
    return prompt_ask(screen_backdrop(editor), "yn", "y Split view  n Edit the markers",
                      "git has left conflicts in %s. Settle them side by side?",
                      sheet->path) != 'y' ||
           resolve_in_git(editor, error);
}
