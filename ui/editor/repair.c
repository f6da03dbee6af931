#include "ui/editor/repair.h"

#include "model/source/source.h"
#include "model/source/writing.h"
#include "ui/editor/editor.h"
#include "ui/editor/reload.h"
#include "ui/editor/screen.h"
#include "ui/editor/snapshot.h"
#include "ui/screen/prompt.h"

bool repair_encoding(Editor *editor, Error *error)
{
    Sheet *sheet = editor->sheet;
    Prompt prompt = {.label = "The bytes are really in:", .backdrop = screen_backdrop(editor)};
    Buffer on_disk = {0}, mended = {0};
    Snapshot snapshot;
    if (!sheet_is_in_repair(sheet))
        return REFUSE(error, "the encoding is in order; to save in another, edit the declaration");
    bool ok = snapshot_take(sheet, AS_IT_IS, &snapshot, error) &&
              buffer_assign(&prompt.text, slice_of(source_likely_encoding(snapshot.file.edited)),
                            error) &&
              (prompt_run(&prompt) || action_cancelled(error)) &&
              source_redeclare(snapshot.file.edited, buffer_slice(&prompt.text), &mended, error) &&
              buffer_assign(&on_disk, buffer_slice(&sheet->loaded), error);
    const Merged content = {.file = buffer_slice(&mended)};
    ok = ok && reload_from_disk(sheet, &on_disk, sheet->stamp, &content, error);
    if (ok)
        editor_say(editor, STYLE_ADDED,
                   "The file is now read and declared as %s; save to keep that", prompt.text.data);
    snapshot_free(&snapshot);
    buffer_free(&prompt.text);
    buffer_free(&on_disk);
    buffer_free(&mended);
    return ok;
}
