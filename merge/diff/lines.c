#include "merge/diff/lines.h"

#include "model/support/text.h"

static bool split_lines(Slice text, Hashes *hashes, Offsets *starts)
{
    for (size_t at = 0; at < text.size;) {
        const size_t end = text_next_line(text, at);
        if (!ARRAY_PUSH(hashes, slice_hash(slice_cut(text, at, end))) || !ARRAY_PUSH(starts, at))
            return false;
        at = end;
    }
    return ARRAY_PUSH(starts, text.size);
}

bool line_diff_init(LineDiff *diff, Slice a, Slice b)
{
    Hashes first = {0}, second = {0};
    *diff = (LineDiff){0};
    const bool ok = split_lines(a, &first, &diff->starts[0]) &&
                    split_lines(b, &second, &diff->starts[1]) &&
                    sequence_match(&first, &second, &diff->matches);
    ARRAY_FREE(&first);
    ARRAY_FREE(&second);
    return ok;
}

void line_diff_free(LineDiff *diff)
{
    ARRAY_FREE(&diff->starts[0]);
    ARRAY_FREE(&diff->starts[1]);
    ARRAY_FREE(&diff->matches);
}

bool line_diff_next(const LineDiff *diff, Hunk *hunk, Span *a, Span *b)
{
    if (!sequence_next_hunk(&diff->matches, diff->starts[1].count - 1, hunk))
        return false;
    *a = (Span){diff->starts[0].items[hunk->a.start], diff->starts[0].items[hunk->a.end]};
    *b = (Span){diff->starts[1].items[hunk->b.start], diff->starts[1].items[hunk->b.end]};
    return true;
}
