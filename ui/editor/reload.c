/* The document is never replaced, but edited into the new text by ordinary operations. What
 * follows operations, such as the view and the journal, thus needs no second way.
 *
 * A merge with the disk takes two such edits. The first leads to the disk's text, which is
 * marked as saved; the second from there to the result. So the unsaved operations are again
 * those between the file and the document. */
#include "ui/editor/reload.h"

#include "merge/diff/diff.h"
#include "merge/diff/tracing.h"
#include "model/encoding/names.h"
#include "model/lineage/trace.h"
#include "model/source/source.h"
#include "model/support/unicode.h"

/* Replaces `trace` by what survives of the document's text in `text`. `lineage` may be NULL. */
static bool trace_into(const Document *document, Slice text, Format format, const Lineage *lineage,
                       Trace *trace, Error *error)
{
    Buffer present = {0};
    Diff diff = {0};
    trace->count = 0;
    const bool ok =
        lineage && lineage->is_known
            ? allocated(trace_append(trace, &lineage->kept), error)
            : document_text(document, &present, error) &&
                  diff_init(&diff, buffer_slice(&present), text,
                            diff_common_format(document->format, format), NULL, NULL, error) &&
                  diff_trace(&diff, trace, error);
    diff_free(&diff);
    buffer_free(&present);
    return ok;
}

static bool rewrite(Document *document, Slice text, Format format, const Lineage *lineage,
                    Error *error)
{
    Trace kept = {0};
    const size_t cursor = document->caret.cursor;
    const bool ok = trace_into(document, text, format, lineage, &kept, error) &&
                    document_rewrite(document, text, &kept, error);
    if (ok)
        document->caret =
            (Caret){max_size(trace_map_position(&kept, cursor), bom_size(text)), NO_OFFSET};
    ARRAY_FREE(&kept);
    return ok;
}

bool reload_with_text(Sheet *sheet, Slice text, Error *error)
{
    return rewrite(&sheet->document, text, sheet->document.format, NULL, error);
}

static bool change_to(Sheet *sheet, const Source *source, const Lineage *lineage, Error *error)
{
    const size_t operations = sheet->document.journal.count;
    if (!rewrite(&sheet->document, source->text, source->format, lineage, error))
        return false;
    if (sheet->document.journal.count > operations)
        document_forget_steps(&sheet->document);
    sheet->document.format = source->format;
    /* Undo may bring stand-ins back, which only their own encoding can write. */
    const Encoding before = sheet->document.encoding;
    sheet->document.encoding = source->encoding;
    if (encoding_equal(&before, &source->encoding))
        sheet->document.encoding.has_stand_ins |= before.has_stand_ins;
    else if (before.has_stand_ins)
        document_forget_steps(&sheet->document);
    sheet->guarded_from = min_size(sheet->guarded_from, sheet->document.done);
    return true;
}

/* The document's text is now that of `source`, which is read from `content`; takes both. */
static bool mark_loaded(Sheet *sheet, Source *source, Buffer *content, uint64_t stamp, Error *error)
{
    if (!document_rebase(&sheet->document, source->text))
        return out_of_memory(error);
    source_free(&sheet->source);
    sheet->source = *source;
    *source = (Source){0};
    buffer_move(&sheet->loaded, content);
    document_mark_saved(&sheet->document);
    sheet->stamp = stamp;
    sheet->base_key = 0;
    sheet->is_checked = true;
    sheet->examined = NO_OFFSET;
    return true;
}

bool reload_after_save(Sheet *sheet, Snapshot *snapshot, uint64_t stamp, Error *error)
{
    Document *document = &sheet->document;
    if (!document_is_modified(document)) {
        sheet->stamp = stamp;
        return true;
    }
    if (!slice_equal(snapshot->file.edited, snapshot->content) ||
        !encoding_equal(&snapshot->encoding, &document->encoding)) {
        /* Writing may have changed the text: a character became a reference, or a mark came or
         * went. */
        Buffer written = {0};
        const bool ok = buffer_assign(&written, snapshot->file.edited, error) &&
                        reload_from_disk(sheet, &written, stamp, NULL, error);
        buffer_free(&written);
        return ok;
    }
    Source source = {.raw = snapshot->content,
                     .text = snapshot->content,
                     .encoding = document->encoding,
                     .format = document->format,
                     .surely_xml = sheet->source.surely_xml,
                     .fault = sheet->source.fault};
    return mark_loaded(sheet, &source, &snapshot->text, stamp, error);
}

bool reload_from_disk(Sheet *sheet, Buffer *on_disk, uint64_t stamp, const Merged *merged,
                      Error *error)
{
    Source source, result = {0};
    Trace own = {0};
    const size_t cursor = sheet->document.caret.cursor;
    /* The document passes through the disk's text, where the cursor's surroundings may
     * be missing. */
    const bool ok = sheet_read_source(sheet, buffer_slice(on_disk), SIZE_MAX, &source, error) &&
                    (!merged || (sheet_read_source(sheet, merged->file, SIZE_MAX, &result, error) &&
                                 trace_into(&sheet->document, result.text, result.format,
                                            &merged->lineages[SIDE_LOCAL], &own, error))) &&
                    change_to(sheet, &source, NULL, error) &&
                    mark_loaded(sheet, &source, on_disk, stamp, error) &&
                    (!merged || change_to(sheet, &result, &merged->lineages[SIDE_REMOTE], error));
    if (ok && merged) {
        sheet->source.fault = result.fault;
        sheet->document.caret =
            (Caret){max_size(trace_map_position(&own, cursor), bom_size(result.text)), NO_OFFSET};
    }
    ARRAY_FREE(&own);
    source_free(&source);
    source_free(&result);
    return ok;
}
