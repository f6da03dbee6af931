#include "merge/reconcile/credit.h"

#include "merge/reconcile/inputs.h"
#include "model/encoding/encode.h"
#include "model/encoding/names.h"

/* Where an offset of a merged text lies in the file. */
static size_t offset_in_file(Merge *merge, Version version, size_t offset)
{
    const Source *source = &merge->sources[version];
    const size_t given = inputs_given_offset(merge, version, offset);
    if (merge->format == FORMAT_BINARY || encoding_is_utf8(&source->encoding))
        return given;
    Buffer before = {0};
    (void)encoding_transcribe(&source->encoding, slice_cut(source->text, 0, given), &before);
    const size_t size = before.size;
    merge->failed |= before.failed;
    buffer_free(&before);
    return size;
}

static Span in_file(Merge *merge, Version version, Span span)
{
    return (Span){offset_in_file(merge, version, span.start),
                  offset_in_file(merge, version, span.end)};
}

Credit credit_of_change(Merge *merge, const Change *compound)
{
    Credit credit = {merge->request.authors[compound->side], 0};
    for (const Change *part = compound;
         part && compound->side == SIDE_REMOTE && merge->request.credit; part = part->next_part) {
        const Credit found = merge->request.credit(merge->request.versions,
                                                   in_file(merge, VERSION_BASE, part->before),
                                                   in_file(merge, VERSION_REMOTE, part->after));
        if (found.version > credit.version)
            credit = found;
    }
    return credit;
}
