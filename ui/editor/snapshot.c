#include "ui/editor/snapshot.h"

#include "model/edit/drafts.h"
#include "model/edit/lines.h"
#include "model/lineage/lineage.h"
#include "model/source/writing.h"
#include "model/support/unicode.h"

static bool refuse_at_fault(Sheet *sheet, Error *error)
{
    Document *document = &sheet->document;
    if (error->kind != ERROR_CONTENT)
        return false;
    const size_t offset =
        min_size(max_size(error->offset, lines_first_position(document)), document_size(document));
    document->caret =
        (Caret){offset - (offset && document_has_text_at(document, offset - 1, "\r\n")), NO_OFFSET};
    while (utf8_is_tail(document_byte_at(document, document->caret.cursor)) &&
           document->caret.cursor)
        document->caret.cursor--;
    error->kind = ERROR_REFUSED;
    return false;
}

bool snapshot_take(Sheet *sheet, Strictness strictness, Snapshot *snapshot, Error *error)
{
    Document *document = &sheet->document;
    *snapshot = (Snapshot){.content = sheet->source.text, .encoding = document->encoding};
    snapshot->file = (Edited){sheet->path, buffer_slice(&sheet->loaded),
                              buffer_slice(&sheet->loaded), snapshot->content, &snapshot->lineage};
    if ((strictness == IF_SOUND && !drafts_drop_empty(document, error)) ||
        !document_lineage(document, &snapshot->lineage, error))
        return false;
    const bool is_modified = document_is_modified(document);
    if (is_modified && !document_text(document, &snapshot->text, error))
        return false;
    if (is_modified)
        snapshot->file.text = snapshot->content = buffer_slice(&snapshot->text);
    const bool is_known_sound = !is_modified && sheet->is_checked && sheet->stamp;
    if (strictness == IF_SOUND && document->format == FORMAT_XML && !is_known_sound &&
        !drafts_check_for_saving(document, snapshot->content, error)) {
        /* The book may have changed since it was last looked at. */
        sheet_find_surroundings(sheet, snapshot->content);
        if (!drafts_check_for_saving(document, snapshot->content, error))
            return refuse_at_fault(sheet, error);
    }
    if (!is_modified)
        return true;
    const bool is_encoded = source_encode(snapshot->content, document->format, &snapshot->encoding,
                                          &snapshot->room, &snapshot->file.edited, error) &&
                            source_keep_lines(&sheet->source, &snapshot->encoding, &snapshot->room,
                                              &snapshot->file.edited, error);
    return is_encoded || (strictness == IF_SOUND && refuse_at_fault(sheet, error));
}

void snapshot_free(Snapshot *snapshot)
{
    buffer_free(&snapshot->text);
    buffer_free(&snapshot->room);
    lineage_free(&snapshot->lineage);
}
