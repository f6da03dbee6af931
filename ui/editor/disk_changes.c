#include "ui/editor/disk_changes.h"

#include "merge/diff/tracing.h"
#include "merge/three_way/merge.h"
#include "model/book/book.h"
#include "model/source/source.h"
#include "model/xml/surroundings.h"
#include "ui/editor/background.h"
#include "ui/editor/editor.h"
#include "ui/editor/journal.h"
#include "ui/editor/reload.h"
#include "ui/editor/snapshot.h"

/* Writing may change the text, as when a character becomes a reference. */
static bool lineage_as_written(const Sheet *sheet, const Snapshot *snapshot, Lineage *lineage,
                               Error *error)
{
    Source written;
    const bool ok = source_read(&written, snapshot->file.edited, sheet->path, error) &&
                    allocated(lineage_copy(lineage, &snapshot->lineage), error) &&
                    diff_infer_onward(snapshot->content, written.text, sheet->document.format, NULL,
                                      lineage, error);
    source_free(&written);
    return ok;
}

static bool merge_with_disk(Editor *editor, Sheet *sheet, Buffer *on_disk, uint64_t stamp,
                            Error *error)
{
    Snapshot snapshot;
    Merge *merge = NULL;
    Lineage own = {0}, updated = {0};
    Merged merged = {0};
    bool ok = snapshot_take(sheet, IF_SOUND, &snapshot, error) &&
              lineage_as_written(sheet, &snapshot, &own, error) &&
              editor->host->find_lineage(editor->host->context, sheet->path, snapshot.file.loaded,
                                         buffer_slice(on_disk), &updated, error);
    /* A mistake in the rules must not keep anyone from saving. */
    const Project *project = &editor->host->project;
    FileSettings settings = {0};
    (void)project->find_settings(project->rules, sheet->path, buffer_slice(on_disk), &settings,
                                 &(Error){0});
    const MergeRequest request = {
        .name = sheet->path,
        .vocabulary = &settings.vocabulary,
        .book = surroundings_matter(&sheet->surroundings) ? SOURCE_ANY_BOOK : (BookFinder){0},
        .files = {snapshot.file.edited, buffer_slice(on_disk), snapshot.file.loaded},
        .lineages = {&own, &updated},
        .authors = {"this editor", "the file on disk"}};
    ok = ok && (merge = merge_open(&request, error));
    if (ok && merge_needs_person(merge) && !editor->features->decide(editor, &merge, 1, error)) {
        sheet->postponed_stamp = stamp;
        ok = error->kind != ERROR_MEMORY &&
             REFUSE(error,
                    "%s has changed on disk; saving will ask again, or save it under another name",
                    sheet->path);
    }
    Buffer kept = {0};
    ok = ok && merge_finish(merge, NULL, &merged.file, error) &&
         buffer_assign(&kept, merged.file, error) &&
         merge_lineages(merge, buffer_slice(&kept), merged.lineages, error);
    merge_free(merge);
    file_settings_free(&settings);
    snapshot_free(&snapshot);
    merged.file = buffer_slice(&kept);
    ok = ok && reload_from_disk(sheet, on_disk, stamp, &merged, error);
    EACH_SIDE (side)
        lineage_free(&merged.lineages[side]);
    lineage_free(&own);
    lineage_free(&updated);
    buffer_free(&kept);
    return ok;
}

bool disk_changes_take_in(Editor *editor, Sheet *sheet, Error *error)
{
    const Host *host = editor->host;
    uint64_t stamp = host->stamp(host->context, sheet->path);
    if (stamp == sheet->stamp || !stamp)
        return true;
    Buffer on_disk = {0};
    const bool is_modified = document_is_modified(&sheet->document);
    bool ok = host->read(host->context, sheet->path, WHOLE_FILE, &on_disk, &stamp, error);
    if (ok && slice_equal(buffer_slice(&on_disk), buffer_slice(&sheet->loaded))) {
        sheet->stamp = stamp;
    } else if (ok) {
        const uint64_t base_key = sheet->base_key;
        background_stop(editor);
        ok = is_modified ? merge_with_disk(editor, sheet, &on_disk, stamp, error)
                         : reload_from_disk(sheet, &on_disk, stamp, NULL, error);
        if (ok) {
            journal_discard_base(editor, sheet, base_key);
            journal_discard(editor, sheet);
            editor_say(editor, STYLE_NOTICE, "%s changed on disk, and %s", sheet->path,
                       is_modified ? "that is merged with your edits" : "was read again");
        }
    }
    buffer_free(&on_disk);
    return ok;
}
