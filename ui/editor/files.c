#include "ui/editor/files.h"

#include "model/edit/drafts.h"
#include "model/edit/lines.h"
#include "ui/editor/background.h"
#include "ui/editor/clipboard.h"
#include "ui/editor/disk_changes.h"
#include "ui/editor/editor.h"
#include "ui/editor/journal.h"
#include "ui/editor/reload.h"
#include "ui/editor/screen.h"
#include "ui/editor/snapshot.h"
#include "ui/screen/picker.h"
#include "ui/screen/prompt.h"

#include <assert.h>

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
        /* An equal stamp is the same file under another name. */
        if (strcmp((*open)->path, file->path) == 0 || (stamp && stamp == (*open)->stamp)) {
            editor->sheet = *open;
            return true;
        }
    }
    Sheet *sheet = sheet_open(editor->session, file->path, WHOLE_FILE, error);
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

static void close_sheet(Editor *editor, Sheet *sheet)
{
    size_t kept = 0;
    background_stop(editor);
    journal_discard(editor, sheet);
    EACH (open, &editor->sheets)
        if (*open != sheet)
            editor->sheets.items[kept++] = *open;
    editor->sheets.count = kept;
    clipboard_forget_sheet(&editor->clipboard, sheet);
    if (editor->sheet == sheet)
        editor->sheet = kept ? editor->sheets.items[kept - 1] : NULL;
    editor->is_done = !kept;
    sheet_free(sheet);
}

static bool write_sheet(Editor *editor, Sheet *sheet, const char *path, Error *error)
{
    const Host *host = editor->host;
    Snapshot snapshot;
    Buffer remark = {0};
    background_stop(editor);
    bool ok = snapshot_take(sheet, IF_SOUND, &snapshot, error);
    /* Under another name the file has no past, and so no lineage. */
    const bool is_copy = path != sheet->path;
    const Lineage unknown = {0};
    const Edited file = is_copy ? (Edited){path, snapshot.file.edited, snapshot.file.edited,
                                           snapshot.content, &unknown}
                                : snapshot.file;
    ok = ok && host->save(host->context, &file, &remark, error);
    if (ok)
        journal_discard(editor, sheet);
    ok = ok && allocated(!is_copy || string_assign(&sheet->path, path), error) &&
         reload_after_save(sheet, &snapshot, host->stamp(host->context, sheet->path), error);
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
    if (!disk_changes_take_in(editor, sheet, error) ||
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
    editor->is_done = snapshot_take(editor->sheet, IF_SOUND, &snapshot, error);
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
    bool ok = (prompt_run(&prompt) && prompt.text.size) || action_cancelled(error);
    const char *path = buffer_string(&prompt.text);
    const uint64_t stamp = ok ? host->stamp(host->context, path) : 0;
    if (ok && strcmp(path, editor->sheet->path) == 0)
        ok = files_save(editor, error);
    else if (ok)
        ok = (!stamp ||
              prompt_ask(screen_backdrop(editor), "ny", "y Yes  n No",
                         "That file exists. Overwrite it?") == 'y' ||
              action_cancelled(error)) &&
             write_sheet(editor, editor->sheet, path, error);
    buffer_free(&prompt.text);
    return ok;
}

bool files_open_picker(Editor *editor, Error *error)
{
    const Host *host = editor->host;
    Strings paths = {0}, entries = {0};
    Buffer typed = {0};
    bool ok = drafts_drop_empty(editor_document(editor), error) &&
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
        ok ? picker_run(screen_backdrop(editor), "Open:", &entries, &typed) : NO_OFFSET;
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
    if (!drafts_drop_empty(editor_document(editor), error))
        return false;
    size_t index = 0;
    while (editor->sheets.items[index] != editor->sheet) {
        index++;
        assert(index < editor->sheets.count);
    }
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
    editor->sheet = sheet;
    const char answer = prompt_ask(screen_backdrop(editor), "ynsd", "y Save  n Discard  Esc Cancel",
                                   "%s has unsaved changes. Save them?",
                                   editor->is_revising ? "The result" : sheet->path);
    if (!answer)
        return action_cancelled(error);
    return answer == 'n' || answer == 'd' || files_save(editor, error);
}

bool files_close(Editor *editor, Error *error)
{
    if (!settle_unsaved(editor, editor->sheet, error))
        return false;
    close_sheet(editor, editor->sheet);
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
        close_sheet(editor, editor->sheets.items[0]);
    return true;
}
