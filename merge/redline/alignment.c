/* A longest common subsequence is the least that changed, not what a reader wants to see: it
 * keeps every stray "the" of a rewritten sentence. So the shortest difference is given up, in
 * four steps:
 *   1. Equal lines are matched first, and then the tokens in between.
 *   2. A range whose versions have little in common counts as replaced.
 *   3. An island, a few kept tokens between two larger changes, joins them.
 *   4. An insertion or deletion that could stand at several places slides to where a line, a tag
 *      or a sentence starts.
 *
 * Last, kept tokens are searched for changes of the white space that counts. The limits are
 * empirical. */
#include "merge/redline/alignment.h"

#include "model/tree/scan.h"

#include <assert.h>

enum {
    /* In bytes: two or three words. More would mark as changed what a reader sees to be kept. */
    LONGEST_ISLAND = 16,
    /* Of the shorter version's bytes. Up to a third is taken for chance. */
    LEAST_KEPT_PERCENT = 34,
    /* Among fewer tokens, any that is kept is worth showing. */
    FEWEST_TO_REPLACE = 4,
    /* In tokens, which bounds the time spent in a long run of equal ones. */
    FURTHEST_SLIDE = 400
};

static size_t size_of_hunk(const Tokens tokens[AGE_COUNT], Hunk hunk)
{
    return max_size(tokens_text(&tokens[AGE_OLDER], hunk.a).size,
                    tokens_text(&tokens[AGE_NEWER], hunk.b).size);
}

/* Whether a token is at a line end or at the edge of a tag or a value, which no change should
 * swallow. */
static bool is_boundary(const Tokens *tokens, size_t index)
{
    const Slice text = tokens_text(tokens, (Span){index, index + 1});
    return tokens->lexemes.items[index].starts_tag || slice_has_byte(text, '"') ||
           slice_is(text, ">") || has_line_end(tokens_gap(tokens, index)) ||
           has_line_end(tokens_gap(tokens, index + 1));
}

static bool is_island(const Tokens tokens[AGE_COUNT], Hunk before, Hunk after)
{
    const Tokens *older = &tokens[AGE_OLDER], *newer = &tokens[AGE_NEWER];
    const Span between = {before.b.end, after.b.start};
    if (!span_size(between))
        return true;
    const size_t smaller_hunk = min_size(size_of_hunk(tokens, before), size_of_hunk(tokens, after));
    if (tokens_text(newer, between).size > min_size(LONGEST_ISLAND, smaller_hunk))
        return false;
    /* Two insertions, as of a start tag and an end tag, read well as they are. */
    const bool both_insert = !span_size(before.a) && !span_size(after.a);
    const bool both_delete = !span_size(before.b) && !span_size(after.b);
    if (both_insert || both_delete)
        return false;
    const Matter matter = newer->lexemes.items[between.start].matter;
    for (size_t i = between.start; i < between.end; i++)
        if (newer->lexemes.items[i].matter != matter || is_boundary(newer, i))
            return false;
    /* Nor does a change of words belong with one of tags. */
    const Lexeme *last = span_size(before.b) ? &newer->lexemes.items[before.b.end - 1]
                                             : &older->lexemes.items[before.a.end - 1];
    const Lexeme *next = span_size(after.b) ? &newer->lexemes.items[after.b.start]
                                            : &older->lexemes.items[after.a.start];
    return last->matter == matter && next->matter == matter;
}

static bool add_hunk(const Tokens tokens[AGE_COUNT], Hunks *hunks, Hunk hunk)
{
    assert(span_size(hunk.a) || span_size(hunk.b));
    while (hunks->count && is_island(tokens, ARRAY_LAST(hunks), hunk)) {
        const Hunk last = hunks->items[--hunks->count];
        hunk = (Hunk){{last.a.start, hunk.a.end}, {last.b.start, hunk.b.end}};
    }
    return ARRAY_PUSH(hunks, hunk);
}

static Hunk trimmed(const Tokens tokens[AGE_COUNT], Hunk hunk)
{
    const uint64_t *a = tokens[AGE_OLDER].hashes.items, *b = tokens[AGE_NEWER].hashes.items;
    while (span_size(hunk.a) && span_size(hunk.b) && a[hunk.a.start] == b[hunk.b.start])
        hunk = (Hunk){{hunk.a.start + 1, hunk.a.end}, {hunk.b.start + 1, hunk.b.end}};
    while (span_size(hunk.a) && span_size(hunk.b) && a[hunk.a.end - 1] == b[hunk.b.end - 1])
        hunk = (Hunk){{hunk.a.start, hunk.a.end - 1}, {hunk.b.start, hunk.b.end - 1}};
    return hunk;
}

static bool align_tokens(const Tokens tokens[AGE_COUNT], Hunk range, Hunks *hunks)
{
    const Tokens *older = &tokens[AGE_OLDER];
    range = trimmed(tokens, range);
    if (!span_size(range.a) || !span_size(range.b))
        return !(span_size(range.a) + span_size(range.b)) || add_hunk(tokens, hunks, range);
    const Hashes a = {older->hashes.items + range.a.start, span_size(range.a), 0},
                 b = {tokens[AGE_NEWER].hashes.items + range.b.start, span_size(range.b), 0};
    Offsets matches = {0};
    size_t kept = 0, sizes[AGE_COUNT] = {0, 0};
    bool ok = sequence_match(&a, &b, &matches);
    for (size_t i = 0; ok && i < a.count; i++) {
        const size_t size = span_size(older->lexemes.items[range.a.start + i].text);
        sizes[AGE_OLDER] += size;
        kept += matches.items[i] == NO_OFFSET ? 0 : size;
    }
    for (size_t i = range.b.start; i < range.b.end; i++)
        sizes[AGE_NEWER] += span_size(tokens[AGE_NEWER].lexemes.items[i].text);
    if (min_size(a.count, b.count) >= FEWEST_TO_REPLACE &&
        100 * kept < LEAST_KEPT_PERCENT * min_size(sizes[AGE_OLDER], sizes[AGE_NEWER]))
        ok = ok && add_hunk(tokens, hunks, range);
    else
        for (Hunk hunk = {0}; ok && sequence_next_hunk(&matches, b.count, &hunk);)
            ok = add_hunk(tokens, hunks,
                          (Hunk){{range.a.start + hunk.a.start, range.a.start + hunk.a.end},
                                 {range.b.start + hunk.b.start, range.b.start + hunk.b.end}});
    ARRAY_FREE(&matches);
    return ok;
}

/* `starts` gets one more than there are lines. */
static bool split_lines(const Tokens *tokens, Hashes *lines, Offsets *starts)
{
    for (size_t i = 0; i < tokens->hashes.count; i++) {
        if ((!i || has_line_end(tokens_gap(tokens, i))) &&
            !(ARRAY_PUSH(lines, 0) && ARRAY_PUSH(starts, i)))
            return false;
        ARRAY_LAST(lines) = hash_mix(ARRAY_LAST(lines), tokens->hashes.items[i]);
    }
    return ARRAY_PUSH(starts, tokens->hashes.count);
}

static bool align_lines(const Tokens tokens[AGE_COUNT], Hunks *hunks)
{
    Hashes lines[AGE_COUNT] = {{0}, {0}};
    Offsets starts[AGE_COUNT] = {{0}, {0}}, matches = {0};
    bool ok = split_lines(&tokens[AGE_OLDER], &lines[AGE_OLDER], &starts[AGE_OLDER]) &&
              split_lines(&tokens[AGE_NEWER], &lines[AGE_NEWER], &starts[AGE_NEWER]) &&
              sequence_match(&lines[AGE_OLDER], &lines[AGE_NEWER], &matches);
    for (Hunk hunk = {0}; ok && sequence_next_hunk(&matches, lines[AGE_NEWER].count, &hunk);)
        ok = align_tokens(
            tokens,
            (Hunk){{starts[AGE_OLDER].items[hunk.a.start], starts[AGE_OLDER].items[hunk.a.end]},
                   {starts[AGE_NEWER].items[hunk.b.start], starts[AGE_NEWER].items[hunk.b.end]}},
            hunks);
    EACH_AGE (age) {
        ARRAY_FREE(&lines[age]);
        ARRAY_FREE(&starts[age]);
    }
    ARRAY_FREE(&matches);
    return ok;
}

/* How good a place the start of this token is for a change to begin or end at. */
static size_t rate_edge(const Tokens *tokens, size_t index)
{
    /* Each outweighs all the lesser ones together. */
    enum { SPACE = 1, SENTENCE = 2, TAG = 4, LINE = 8 };
    if (!index || index == tokens->lexemes.count)
        return LINE;
    const Slice gap = tokens_gap(tokens, index),
                last = tokens_text(tokens, (Span){index - 1, index});
    return (has_line_end(gap) ? LINE : 0U) + (gap.size ? SPACE : 0U) +
           (gap.size && scan_ends_sentence(last) ? SENTENCE : 0U) +
           (tokens->lexemes.items[index].starts_tag || slice_ends_with(last, ">") ? TAG : 0U);
}

/* Moves an insertion or a deletion to its best place, over at most so many kept tokens. */
static void slide(const Tokens tokens[AGE_COUNT], Hunk *hunk, size_t room_before, size_t room_after)
{
    const Age age = span_size(hunk->a) ? AGE_OLDER : AGE_NEWER;
    const Tokens *own = &tokens[age];
    const uint64_t *hashes = own->hashes.items;
    const Span span = age == AGE_OLDER ? hunk->a : hunk->b;
    const size_t size = span_size(span);
    size_t first = span.start, best = 0, best_rate = 0;
    while (span.start - first < min_size(room_before, FURTHEST_SLIDE) &&
           hashes[first - 1] == hashes[first + size - 1])
        first--;
    for (size_t start = first;; start++) {
        /* Among equals, one that opens an element is better than one that ends another. */
        const size_t rate = 2 * (rate_edge(own, start) + rate_edge(own, start + size)) +
                            !slice_has_at(tokens_text(own, (Span){start, start + 1}), 0, "</");
        if (rate >= best_rate) {
            best_rate = rate;
            best = start;
        }
        if (start >= span.start + min_size(room_after, FURTHEST_SLIDE) ||
            hashes[start] != hashes[start + size])
            break;
    }
    const size_t shift = best - span.start; /* wraps around if it is backwards */
    *hunk = (Hunk){{hunk->a.start + shift, hunk->a.end + shift},
                   {hunk->b.start + shift, hunk->b.end + shift}};
}

static bool is_spaced_otherwise(const Lexeme *a, const Lexeme *b)
{
    return (a->spacing && b->spacing && a->spacing != b->spacing && a->is_exact == b->is_exact) ||
           (a->pause && b->pause && a->pause != b->pause) ||
           (a->indentation && b->indentation && a->indentation != b->indentation);
}

/* Copies the hunks, and adds an empty one for each kept token whose white space has changed. The
 * white space right after a hunk belongs to that hunk. */
static bool add_spacing(const Tokens tokens[AGE_COUNT], const Hunks *of_tokens, Hunks *hunks)
{
    size_t a = 0, b = 0;
    for (size_t i = 0; i <= of_tokens->count; i++) {
        const size_t end =
            i < of_tokens->count ? of_tokens->items[i].a.start : tokens[AGE_OLDER].lexemes.count;
        for (const size_t first = a; a < end; a++, b++)
            if ((a > first || !i) &&
                is_spaced_otherwise(&tokens[AGE_OLDER].lexemes.items[a],
                                    &tokens[AGE_NEWER].lexemes.items[b]) &&
                !ARRAY_PUSH(hunks, (Hunk){{a, a}, {b, b}}))
                return false;
        if (i == of_tokens->count)
            break;
        if (!ARRAY_PUSH(hunks, of_tokens->items[i]))
            return false;
        a = of_tokens->items[i].a.end;
        b = of_tokens->items[i].b.end;
    }
    return true;
}

bool alignment_find(const Tokens tokens[AGE_COUNT], Hunks *hunks)
{
    Hunks found = {0};
    bool ok = !tokens[AGE_OLDER].failed && !tokens[AGE_NEWER].failed && align_lines(tokens, &found);
    for (size_t i = 0; ok && i < found.count; i++) {
        Hunk *hunk = &found.items[i];
        /* One kept token stays between two hunks. */
        const size_t before = hunk->a.start - (i ? hunk[-1].a.end + 1 : 0),
                     after = (i + 1 < found.count ? hunk[1].a.start - 1
                                                  : tokens[AGE_OLDER].lexemes.count) -
                             hunk->a.end;
        if (!span_size(hunk->a) || !span_size(hunk->b))
            slide(tokens, hunk, before, after);
        assert(!i || (hunk[-1].a.end <= hunk->a.start && hunk[-1].b.end <= hunk->b.start));
    }
    ok = ok && add_spacing(tokens, &found, hunks);
    ARRAY_FREE(&found);
    return ok;
}
