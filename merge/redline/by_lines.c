/* Lines are matched, and hunks whose context would touch are joined, as in a unified diff. Each
 * hunk is then compared as tokens together with its context, so that the words that changed
 * stand out. */
#include "merge/redline/by_lines.h"

#include "merge/redline/reversals.h"
#include "merge/redline/sections.h"
#include "merge/redline/strokes.h"
#include "merge/redline/tokenize.h"
#include "model/support/text.h"

/* Of context, on each side of a hunk. */
enum { LINES_AROUND = 2 };

typedef struct {
    Slice text;
    Hashes hashes;
    Offsets starts; /* one more than there are lines */
} Lines;

/* The kind of line end is layout. */
static bool split_lines(Lines *lines)
{
    const Slice text = lines->text;
    for (size_t at = bom_size(text), next = 0; at < text.size; at = next) {
        size_t end = next = text_next_line(text, at);
        end -= text.data[end - 1] == '\n';
        end -= end > at && text.data[end - 1] == '\r';
        if (!ARRAY_PUSH(&lines->hashes, slice_hash(slice_cut(text, at, end))) ||
            !ARRAY_PUSH(&lines->starts, at))
            return false;
    }
    return ARRAY_PUSH(&lines->starts, text.size);
}

static void amend(Drafting *drafting, const Lines lines[AGE_COUNT], Hunk hunk)
{
    Redline *redline = drafting->redline;
    const Span ranges[] = {hunk.a, hunk.b};
    Amendment amendment = {.reversals = {redline->reversals.count, redline->reversals.count}};
    Tokens tokens[AGE_COUNT] = {0};
    Hunks hunks = {0};
    Buffer section = {0};
    EACH_AGE (age) {
        const size_t *starts = lines[age].starts.items;
        amendment.places[age] = (Span){starts[ranges[age].start], starts[ranges[age].end]};
        const Span shown = {ranges[age].start - min_size(ranges[age].start, LINES_AROUND),
                            min_size(ranges[age].end + LINES_AROUND, lines[age].hashes.count)};
        tokenize_lines(&tokens[age],
                       slice_cut(lines[age].text, starts[shown.start], starts[shown.end]));
    }
    drafting->failed |= !alignment_find(tokens, &hunks);
    if (!drafting->failed)
        strokes_write(drafting, &amendment, tokens, &hunks);
    section_of_line(lines[AGE_NEWER].text, amendment.places[AGE_NEWER].start, true, &section);
    amendment.section = drafting_keep(drafting, AGE_NEWER, buffer_slice(&section));
    drafting->failed |= section.failed || !ARRAY_PUSH(&redline->amendments, amendment);
    reversals_add(drafting, amendment.places[AGE_NEWER],
                  slice_span(lines[AGE_OLDER].text, amendment.places[AGE_OLDER]));
    EACH_AGE (age)
        tokens_free(&tokens[age]);
    ARRAY_FREE(&hunks);
    buffer_free(&section);
}

void by_lines_amend(Drafting *drafting)
{
    Lines lines[] = {{.text = drafting_text(drafting, AGE_OLDER)},
                     {.text = drafting_text(drafting, AGE_NEWER)}};
    Offsets matches = {0};
    Hunk pending = {0};
    bool is_pending = false;
    drafting->failed |=
        !split_lines(&lines[AGE_OLDER]) || !split_lines(&lines[AGE_NEWER]) ||
        !sequence_match(&lines[AGE_OLDER].hashes, &lines[AGE_NEWER].hashes, &matches);
    for (Hunk hunk = {0};
         !drafting->failed && sequence_next_hunk(&matches, lines[AGE_NEWER].hashes.count, &hunk);
         is_pending = true) {
        const bool joins = is_pending && hunk.a.start - pending.a.end <= (size_t)2 * LINES_AROUND;
        if (is_pending && !joins)
            amend(drafting, lines, pending);
        pending =
            joins ? (Hunk){{pending.a.start, hunk.a.end}, {pending.b.start, hunk.b.end}} : hunk;
    }
    if (is_pending && !drafting->failed)
        amend(drafting, lines, pending);
    EACH_AGE (age) {
        ARRAY_FREE(&lines[age].hashes);
        ARRAY_FREE(&lines[age].starts);
    }
    ARRAY_FREE(&matches);
}
