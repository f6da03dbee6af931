#include "merge/redline/drafting.h"

#include "model/encoding/decode.h"

Span drafting_keep(Drafting *drafting, Age age, Slice text)
{
    Buffer *out = &drafting->redline->text;
    const Encoding *encoding = &drafting->sources[age]->encoding;
    const size_t start = out->size;
    Buffer revealed = {0};
    if (encoding->has_stand_ins) {
        drafting->failed |= !buffer_assign(&revealed, text, &(Error){0}) ||
                            !encoding_reveal_in(encoding, &revealed, &(Error){0});
        text = buffer_slice(&revealed);
    }
    buffer_add(out, text);
    buffer_free(&revealed);
    drafting->failed |= out->failed;
    return (Span){start, out->size};
}
