#include "ui/editor/files.h"

#include "merge/diff/tracing.h"
#include "merge/three_way/merge.h"
#include "model/book/files.h"
#include "model/edit/drafts.h"
#include "model/edit/lines.h"
#include "ui/editor/journal.h"
#include "ui/editor/screen.h"
#include "ui/screen/terminal.h"

static bool tell_of_backup(Editor *editor, const char *path, Error *error)
{
    Buffer backup = {0};
    const bool ok = editor->host->find_backup(editor->host->context, path, &backup, error);
    const char *name = ok && backup.size ? strstr(backup.data, path) : NULL;
    if (ok && backup.size)
        editor_say(editor, STYLE_ERROR, "A save was cut short; the file before it is %s",
                   name ? name : backup.data);
    buffer_free(&backup);
    return ok;
}

bool files_open(Editor *editor, const FileToEdit *file, Error *error)
{
    const uint64_t stamp = editor->host->stamp(editor->host->context, file->path);
    EACH (open, &editor->sheets) {
        if (strcmp((*open)->path, file->path) == 0 || (stamp && stamp == (*open)->stamp)) {
            editor->sheet = *open;
            return true;
        }
    }
    Sheet *sheet = sheet_open(editor->session, file->path, SIZE_MAX / 2, error);
    if (!sheet || !allocated(ARRAY_PUSH(&editor->sheets, sheet), error)) {
        sheet_free(sheet);
        return false;
    }
    editor->sheet = sheet;
    if (file->position.line)
        sheet->document.caret.cursor = lines_offset_of_position(&sheet->document, file->position);
    if (!sheet->stamp)
        editor_say(editor, STYLE_TEXT, "%s is a new file%s", file->path,
                   sheet->document.format == FORMAT_XML ? "; start it with <" : "");
    Error trouble;
    if (!journal_offer_recovery(editor, sheet, &trouble) ||
        !tell_of_backup(editor, file->path, &trouble) ||
        !editor->features->offer_conflicts(editor, &trouble))
        editor_say_error(editor, &trouble);
    return true;
}

void files_close_sheet(Editor *editor, Sheet *sheet)
{
    size_t kept = 0;
    job_stop(&editor->job);
    journal_discard(editor, sheet);
    EACH (open, &editor->sheets)
        if (*open != sheet)
            editor->sheets.items[kept++] = *open;
    editor->sheets.count = kept;
    if (editor->cut_from == sheet)
        editor->cut_from = NULL;
    if (editor->sheet == sheet)
        editor->sheet = kept ? editor->sheets.items[kept - 1] : NULL;
    editor->is_done = !kept;
    sheet_free(sheet);
}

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
    bool ok = sheet_snapshot(sheet, IF_SOUND, &snapshot, error) &&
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
    if (ok && merge_needs_person(merge) && !editor->features->decide(editor, &merge, 1)) {
        sheet->put_off = stamp;
        ok = REFUSE(error,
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
    ok = ok && sheet_adopt(sheet, on_disk, stamp, &merged, error);
    EACH_SIDE (side)
        lineage_free(&merged.lineages[side]);
    lineage_free(&own);
    lineage_free(&updated);
    buffer_free(&kept);
    return ok;
}

bool files_catch_up_with_disk(Editor *editor, Sheet *sheet, Error *error)
{
    const Host *host = editor->host;
    uint64_t stamp = host->stamp(host->context, sheet->path);
    if (stamp == sheet->stamp || !stamp)
        return true;
    Buffer on_disk = {0};
    const bool is_modified = document_is_modified(&sheet->document);
    bool ok = host->read(host->context, sheet->path, SIZE_MAX / 2, &on_disk, &stamp, error);
    if (ok && slice_equal(buffer_slice(&on_disk), buffer_slice(&sheet->loaded))) {
        sheet->stamp = stamp;
    } else if (ok) {
        const uint64_t base_key = sheet->base_key;
        job_stop(&editor->job);
        ok = is_modified ? merge_with_disk(editor, sheet, &on_disk, stamp, error)
                         : sheet_adopt(sheet, &on_disk, stamp, NULL, error);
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

static bool write_sheet(Editor *editor, Sheet *sheet, const char *path, Error *error)
{
    const Host *host = editor->host;
    Snapshot snapshot;
    Buffer remark = {0};
    job_stop(&editor->job);
    bool ok = sheet_snapshot(sheet, IF_SOUND, &snapshot, error);
    const bool is_copy = path != sheet->path;
    const Lineage unknown = {0};
    const Edited file = is_copy ? (Edited){path, snapshot.file.edited, snapshot.file.edited,
                                           snapshot.content, &unknown}
                                : snapshot.file;
    ok = ok && host->save(host->context, &file, &remark, error);
    if (ok)
        journal_discard(editor, sheet);
    ok = ok && allocated(!is_copy || string_assign(&sheet->path, path), error) &&
         sheet_saved(sheet, &snapshot, host->stamp(host->context, sheet->path), error);
    if (ok)
        editor_say(editor, remark.size ? STYLE_NOTICE : STYLE_TEXT, "Saved %s%s%s", sheet->path,
                   remark.size ? "; " : "", buffer_string(&remark));
    else
        error_prefix(error, "Not saved: ");
    snapshot_free(&snapshot);
    buffer_free(&remark);
    return ok;
}

bool files_save_sheet(Editor *editor, Sheet *sheet, Error *error)
{
    Sheet *shown = editor->sheet;
    editor->sheet = sheet;
    if (!files_catch_up_with_disk(editor, sheet, error) ||
        !write_sheet(editor, sheet, sheet->path, error))
        return false;
    editor->sheet = shown;
    return true;
}

bool files_save(Editor *editor, Error *error)
{
    if (!editor->is_revising)
        return files_save_sheet(editor, editor->sheet, error);
    Snapshot snapshot;
    editor->is_done = sheet_snapshot(editor->sheet, IF_SOUND, &snapshot, error);
    editor->keeps_revision = editor->is_done;
    snapshot_free(&snapshot);
    return editor->is_done;
}

bool files_save_all(Editor *editor, Error *error)
{
    size_t count = 0;
    EACH (sheet, &editor->sheets) {
        const bool is_modified = document_is_modified(&(*sheet)->document) || !(*sheet)->stamp;
        if (is_modified && !files_save_sheet(editor, *sheet, error))
            return false;
        count += is_modified;
    }
    editor_say(editor, STYLE_TEXT, "Saved %zu file%s", count, count == 1 ? "" : "s");
    return true;
}

bool files_save_as(Editor *editor, Error *error)
{
    const Host *host = editor->host;
    Prompt prompt = {.label = "Save as:", .hints = "Esc back", .backdrop = screen_backdrop(editor)};
    buffer_add_string(&prompt.text, editor->sheet->path);
    bool ok = (prompt_run(&prompt) && prompt.text.size) || cancelled(error);
    const char *path = buffer_string(&prompt.text);
    const uint64_t stamp = ok ? host->stamp(host->context, path) : 0;
    if (ok && strcmp(path, editor->sheet->path) == 0)
        ok = files_save(editor, error);
    else if (ok)
        ok = (!stamp ||
              widget_ask(screen_backdrop(editor), "That file exists. Overwrite it?", "y Yes  n No",
                         "ny") == 'y' ||
              cancelled(error)) &&
             write_sheet(editor, editor->sheet, path, error);
    buffer_free(&prompt.text);
    return ok;
}

bool files_open_picker(Editor *editor, Error *error)
{
    const Host *host = editor->host;
    Strings paths = {0}, entries = {0};
    Buffer typed = {0};
    bool ok = drafts_drop_empty(current(editor), error) &&
              host->list_files(host->context, editor->sheet->path, &paths, error);
    EACH (sheet, &editor->sheets) {
        buffer_clear(&typed);
        buffer_printf(&typed, "%s\t%s", (*sheet)->path,
                      document_is_modified(&(*sheet)->document) ? "open, unsaved" : "open");
        ok = ok && allocated(!typed.failed && strings_add(&entries, buffer_slice(&typed)), error);
    }
    EACH (path, &paths) {
        bool is_open = false;
        EACH (sheet, &editor->sheets)
            is_open |= strcmp((*sheet)->path, *path) == 0;
        ok = ok && (is_open || allocated(strings_add(&entries, slice_of(*path)), error));
    }
    buffer_clear(&typed);
    const size_t chosen =
        ok ? widget_pick(screen_backdrop(editor), "Open:", &entries, &typed) : NO_OFFSET;
    if (chosen < editor->sheets.count)
        editor->sheet = editor->sheets.items[chosen];
    else if (chosen < entries.count || typed.size)
        ok = files_open(
            editor,
            &(FileToEdit){chosen < entries.count ? entries.items[chosen] : typed.data, {0, 0}},
            error);
    strings_free(&paths);
    strings_free(&entries);
    buffer_free(&typed);
    return ok;
}

bool files_next(Editor *editor, Error *error)
{
    if (editor->sheets.count < 2)
        return REFUSE(error, "no other file is open");
    if (!drafts_drop_empty(current(editor), error))
        return false;
    size_t index = 0;
    while (editor->sheets.items[index] != editor->sheet)
        index++;
    journal_write(editor, editor->sheet);
    editor->sheet = editor->sheets.items[(index + 1) % editor->sheets.count];
    return true;
}

/* Whether the sheet may go: it is saved, or the user gives its changes up. */
static bool settle_unsaved(Editor *editor, Sheet *sheet, Error *error)
{
    if (!drafts_drop_empty(&sheet->document, error))
        return false;
    if (!document_is_modified(&sheet->document))
        return true;
    Error question;
    editor->sheet = sheet;
    error_set(&question, ERROR_REFUSED, "%s has unsaved changes. Save them?",
              editor->is_revising ? "The result" : sheet->path);
    const char answer = widget_ask(screen_backdrop(editor), question.message,
                                   "y Save  n Discard  Esc Cancel", "ynsd");
    if (!answer)
        return cancelled(error);
    return answer == 'n' || answer == 'd' || files_save(editor, error);
}

bool files_close(Editor *editor, Error *error)
{
    if (!settle_unsaved(editor, editor->sheet, error))
        return false;
    files_close_sheet(editor, editor->sheet);
    return true;
}

bool files_quit(Editor *editor, Error *error)
{
    if (editor->is_revising)
        return editor->is_done = settle_unsaved(editor, editor->sheet, error);
    EACH (sheet, &editor->sheets)
        if (!settle_unsaved(editor, *sheet, error))
            return false;
    while (editor->sheets.count)
        files_close_sheet(editor, editor->sheets.items[0]);
    return true;
}

bool files_suspend(Editor *editor, Error *error)
{
    (void)error;
    job_stop(&editor->job);
    terminal_suspend();
    return true;
}
