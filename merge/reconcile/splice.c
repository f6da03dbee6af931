/* Each side is diffed with the base by graphemes, and the two lists of edits are applied in the
 * base's order: "colour" made "Colour" and "colours" gives "Colours".
 *
 * The shortcut: edits that do not overlap are taken to be independent, whatever word they make
 * together. Digits are the one exception. */
#include "merge/reconcile/splice.h"

#include "merge/diff/sequence.h"
#include "model/support/unicode.h"

typedef struct {
    Span removed; /* in the base */
    Slice inserted;
} Edit;

typedef ARRAY(Edit) Edits;

typedef struct {
    Hashes codes;
    Offsets starts; /* one more than there are codes */
} Characters;

static bool list_characters(Slice text, Span range, Characters *characters)
{
    for (size_t at = range.start; at < range.end;) {
        const size_t end = utf8_grapheme_end(slice_cut(text, 0, range.end), at);
        if (!ARRAY_PUSH(&characters->codes, slice_hash(slice_cut(text, at, end))) ||
            !ARRAY_PUSH(&characters->starts, at))
            return false;
        at = end;
    }
    return ARRAY_PUSH(&characters->starts, range.end);
}

static bool find_edits(Slice base, Slice side, Edits *edits)
{
    size_t head = 0, tail = 0;
    utf8_common_ends(base, side, &head, &tail);
    Characters a = {0}, b = {0};
    Offsets matches = {0};
    bool ok = list_characters(base, (Span){head, base.size - tail}, &a) &&
              list_characters(side, (Span){head, side.size - tail}, &b) &&
              sequence_match(&a.codes, &b.codes, &matches);
    for (Hunk hunk = {0}; ok && sequence_next_hunk(&matches, b.codes.count, &hunk);) {
        const Span removed = {a.starts.items[hunk.a.start], a.starts.items[hunk.a.end]};
        const Slice inserted =
            slice_cut(side, b.starts.items[hunk.b.start], b.starts.items[hunk.b.end]);
        ok = ARRAY_PUSH(edits, (Edit){removed, inserted});
    }
    ARRAY_FREE(&a.codes);
    ARRAY_FREE(&a.starts);
    ARRAY_FREE(&b.codes);
    ARRAY_FREE(&b.starts);
    ARRAY_FREE(&matches);
    return ok;
}

static bool has_digit(Slice text)
{
    for (size_t at = 0; at < text.size; at++)
        if (is_digit(text.data[at]))
            return true;
    return false;
}

static bool has_space(Slice text)
{
    for (size_t at = 0; at < text.size; at++)
        if (is_space(text.data[at]))
            return true;
    return false;
}

size_t splice_punctuation_opening(Slice word)
{
    static const char *const marks[] = {"(", "[", "\"", "\u201C", "\u201E", "\u00AB", "\u00BF"};
    size_t size = 0;
    for (size_t i = 0; i < COUNT_OF(marks);) {
        const bool starts = slice_has_at(word, size, marks[i]);
        size += starts ? strlen(marks[i]) : 0;
        i = starts ? 0 : i + 1;
    }
    return size;
}

size_t splice_punctuation_ending(Slice word)
{
    static const char *const marks[] = {".", ",", ";",  ":",      "!",      "?",
                                        ")", "]", "\"", "\u201D", "\u00BB", "\u2026"};
    const size_t size = word.size;
    for (size_t i = 0; i < COUNT_OF(marks);) {
        const bool ends = slice_ends_with(word, marks[i]);
        word.size -= ends ? strlen(marks[i]) : 0;
        i = ends ? 0 : i + 1;
    }
    return size - word.size;
}

static bool comes_first(const Edit *a, const Edit *b)
{
    return a->removed.start != b->removed.start ? a->removed.start < b->removed.start
                                                : a->removed.end <= b->removed.end;
}

/* Which list has the edit that comes next. One of them has any left. */
static size_t whose_turn(const Edits edits[2], const size_t next[2])
{
    if (next[0] == edits[0].count)
        return 1;
    if (next[1] == edits[1].count)
        return 0;
    return comes_first(&edits[0].items[next[0]], &edits[1].items[next[1]]) ? 0 : 1;
}

static bool interleave(Slice base, const Edits edits[2], SpliceMode mode, Buffer *out)
{
    size_t next[2] = {0, 0}, done = 0;
    size_t digits_end[2] = {NO_OFFSET, NO_OFFSET}; /* of each side's last edit of a number */
    const Edit *last = NULL;
    while (next[0] < edits[0].count || next[1] < edits[1].count) {
        const size_t turn = whose_turn(edits, next);
        const Edit *edit = &edits[turn].items[next[turn]++];
        const bool is_same_place = last && last->removed.start == edit->removed.start &&
                                   last->removed.end == edit->removed.end;
        if (is_same_place && slice_equal(last->inserted, edit->inserted))
            continue;
        if (edit->removed.start < done ||
            (is_same_place && (mode == SPLICE_STRICT || splice_punctuation_ending(last->inserted))))
            return false;
        /* 1.3.0 and 1.2.7 must never give 1.3.7. */
        if (has_digit(edit->inserted) || has_digit(slice_span(base, edit->removed))) {
            if (digits_end[!turn] != NO_OFFSET &&
                !has_space(slice_cut(base, digits_end[!turn], edit->removed.start)))
                return false;
            digits_end[turn] = edit->removed.end;
        }
        buffer_add(out, slice_cut(base, done, edit->removed.start));
        buffer_add(out, edit->inserted);
        done = edit->removed.end;
        last = edit;
    }
    buffer_add(out, slice_from(base, done));
    return true;
}

bool splice_edits(Slice base, Slice first, Slice second, SpliceMode mode, Buffer *out)
{
    Edits edits[2] = {{0}, {0}};
    const size_t size = out->size;
    out->failed |= !find_edits(base, first, &edits[0]) || !find_edits(base, second, &edits[1]);
    const bool ok = !out->failed && interleave(base, edits, mode, out);
    if (!ok)
        buffer_resize(out, size);
    ARRAY_FREE(&edits[0]);
    ARRAY_FREE(&edits[1]);
    return ok;
}
