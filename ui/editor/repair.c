#include "ui/editor/repair.h"

#include "ui/editor/screen.h"

bool repair_encoding(Editor *editor, Error *error)
{
    Sheet *sheet = editor->sheet;
    Prompt prompt = {.label = "The bytes are really in:", .backdrop = screen_backdrop(editor)};
    Buffer on_disk = {0}, mended = {0};
    Snapshot snapshot;
    if (!is_in_repair(sheet))
        return REFUSE(error, "the encoding is in order; to save in another, edit the declaration");
    bool ok = sheet_snapshot(sheet, AS_IT_IS, &snapshot, error) &&
              buffer_assign(&prompt.text, slice_of(source_likely_encoding(snapshot.file.edited)),
                            error) &&
              (prompt_run(&prompt) || cancelled(error)) &&
              source_redeclare(snapshot.file.edited, buffer_slice(&prompt.text), &mended, error) &&
              buffer_assign(&on_disk, buffer_slice(&sheet->loaded), error);
    const Merged content = {.file = buffer_slice(&mended)};
    ok = ok && sheet_adopt(sheet, &on_disk, sheet->stamp, &content, error);
    if (ok)
        editor_say(editor, STYLE_ADDED,
                   "The file is now read and declared as %s; save to keep that", prompt.text.data);
    snapshot_free(&snapshot);
    buffer_free(&prompt.text);
    buffer_free(&on_disk);
    buffer_free(&mended);
    return ok;
}
