#include "ui/merging/resolving.h"

#include "merge/markers/markers.h"
#include "merge/markers/share.h"
#include "merge/three_way/shared_merge.h"
#include "ui/editor/files.h"
#include "ui/editor/screen.h"
#include "ui/merging/split_view.h"

static bool resolve_shared(Editor *editor, Error *error)
{
    Snapshot snapshot = {0};
    SharedMerge shared = {0};
    Slice text;
    Document *document = current(editor);
    bool ok =
        sheet_snapshot(editor->sheet, IF_SOUND, &snapshot, error) &&
        (share_count(snapshot.content) || REFUSE(error, "this file has no conflicts to resolve")) &&
        shared_merge_open(&shared, editor->sheet->path, snapshot.file.edited, NULL, error) &&
        (split_view_run(editor, &shared.merge, 1) || cancelled(error)) &&
        merge_text(shared.merge, SIDE_LOCAL, &text, error);
    ok = ok && sheet_rewrite(editor->sheet, text, error);
    if (ok)
        editor_say(editor, STYLE_ADDED, "Resolved; save and commit to tell the others");
    document_forget_peeks(document);
    shared_merge_free(&shared);
    snapshot_free(&snapshot);
    return ok;
}

static bool decide_here(void *editor, Merge *merge, Error *error)
{
    return split_view_run(editor, &merge, 1) || cancelled(error);
}

static bool resolve_in_git(Editor *editor, Error *error)
{
    Sheet *sheet = editor->sheet;
    Buffer summary = {0};
    job_stop(&editor->job);
    const bool ok =
        (!document_is_modified(&sheet->document) || files_save_sheet(editor, sheet, error)) &&
        editor->host->resolve_unmerged(editor->host->context, sheet->path, decide_here, editor,
                                       &summary, error) &&
        files_catch_up_with_disk(editor, sheet, error);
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
    Error question;
    /* A large file, which is not checked yet, takes longer to search than git to ask. */
    if ((sheet->is_checked &&
         (sheet->document.format == FORMAT_XML || !markers_size(sheet->source.text))) ||
        document_is_modified(&sheet->document) ||
        !editor->host->is_unmerged(editor->host->context, sheet->path) ||
        !markers_size(sheet->source.text))
        return true;
    error_set(&question, ERROR_REFUSED, "git has left conflicts in %s. Settle them side by side?",
              sheet->path);
    return widget_ask(screen_backdrop(editor), question.message, "y Split view  n Edit the markers",
                      "yn") != 'y' ||
           resolve_in_git(editor, error);
}
