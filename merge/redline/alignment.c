/* A longest common subsequence is the least that changed, not what a reader wants to see: it keeps
 * every stray "the" of a rewritten sentence. So equal lines are matched first, and then the tokens
 * in between; what has little in common counts as replaced whole; a short island between two larger
 * changes joins them; and an insertion that could stand at several places slides to where a line,
 * a tag or a sentence starts. */
#include "merge/redline/alignment.h"

#include "model/tree/scan.h"

enum {
    LONGEST_ISLAND = 16,
    LEAST_KEPT_PERCENT = 34,
    FEWEST_TO_REPLACE_WHOLE = 4,
    FURTHEST_SLIDE = 400
};

Slice tokens_gap(const Tokens *tokens, size_t index)
{
    const size_t start = index ? tokens->lexemes.items[index - 1].text.end : 0;
    return slice_cut(buffer_slice(&tokens->text), start,
                     index < tokens->lexemes.count ? tokens->lexemes.items[index].text.start
                                                   : start);
}

Slice tokens_text(const Tokens *tokens, Span range)
{
    return span_size(range) ? slice_cut(buffer_slice(&tokens->text),
                                        tokens->lexemes.items[range.start].text.start,
                                        tokens->lexemes.items[range.end - 1].text.end)
                            : slice_of("");
}

static size_t size_of_hunk(const Tokens tokens[AGE_COUNT], Hunk hunk)
{
    return max_size(tokens_text(&tokens[AGE_OLDER], hunk.a).size,
                    tokens_text(&tokens[AGE_NEWER], hunk.b).size);
}

static bool is_island(const Tokens tokens[AGE_COUNT], Hunk before, Hunk after)
{
    const Tokens *newer = &tokens[AGE_NEWER];
    const Span between = {before.b.end, after.b.start};
    const size_t size = tokens_text(newer, between).size;
    if (size > min_size(LONGEST_ISLAND,
                        min_size(size_of_hunk(tokens, before), size_of_hunk(tokens, after))))
        return false;
    /* Two insertions, as of a start tag and an end tag, read well as they are. */
    if (span_size(between) &&
        (!span_size(before.a) == !span_size(after.a) &&
         !span_size(before.b) == !span_size(after.b)) &&
        (!span_size(before.a) || !span_size(before.b)))
        return false;
    for (size_t i = between.start; i < between.end; i++)
        if (newer->lexemes.items[i].starts_tag ||
            newer->lexemes.items[i].matter != newer->lexemes.items[between.start].matter ||
            slice_has_byte(tokens_text(newer, (Span){i, i + 1}), '"') ||
            slice_is(tokens_text(newer, (Span){i, i + 1}), ">") ||
            has_line_end(tokens_gap(newer, i)) || has_line_end(tokens_gap(newer, i + 1)))
            return false;
    /* Nor does a change of words belong with one of tags. */
    const Lexeme *edges[] = {span_size(before.b)
                                 ? &newer->lexemes.items[before.b.end - 1]
                                 : &tokens[AGE_OLDER].lexemes.items[before.a.end - 1],
                             span_size(after.b) ? &newer->lexemes.items[after.b.start]
                                                : &tokens[AGE_OLDER].lexemes.items[after.a.start]};
    return !span_size(between) || (edges[0]->matter == newer->lexemes.items[between.start].matter &&
                                   edges[1]->matter == edges[0]->matter);
}

static bool add_hunk(const Tokens tokens[AGE_COUNT], Hunks *hunks, Hunk hunk)
{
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
    if (min_size(a.count, b.count) >= FEWEST_TO_REPLACE_WHOLE &&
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
    EACH_AGE(age)
    {
        ARRAY_FREE(&lines[age]);
        ARRAY_FREE(&starts[age]);
    }
    ARRAY_FREE(&matches);
    return ok;
}

/* How good a place the start of this token is for a change to begin or end at. */
static size_t rate_edge(const Tokens *tokens, size_t index)
{
    enum { SPACE = 1, SENTENCE = 2, TAG = 4, LINE = 8 };
    if (!index || index == tokens->lexemes.count)
        return LINE;
    const Slice gap = tokens_gap(tokens, index),
                last = tokens_text(tokens, (Span){index - 1, index});
    return (has_line_end(gap) ? LINE : 0U) + (gap.size ? SPACE : 0U) +
           (gap.size && scan_ends_sentence(last) ? SENTENCE : 0U) +
           (tokens->lexemes.items[index].starts_tag || slice_ends_with(last, ">") ? TAG : 0U);
}

/* `room` is how many kept tokens lie before and after it. */
static void slide(const Tokens tokens[AGE_COUNT], Hunk *hunk, Span room)
{
    const Age age = span_size(hunk->a) ? AGE_OLDER : AGE_NEWER;
    const Tokens *own = &tokens[age];
    const uint64_t *hashes = own->hashes.items;
    const Span span = age == AGE_OLDER ? hunk->a : hunk->b;
    const size_t size = span_size(span);
    size_t first = span.start, best = 0, best_rate = 0;
    while (span.start - first < min_size(room.start, FURTHEST_SLIDE) &&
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
        if (start >= span.start + min_size(room.end, FURTHEST_SLIDE) ||
            hashes[start] != hashes[start + size])
            break;
    }
    const size_t shift = best - span.start;
    *hunk = (Hunk){{hunk->a.start + shift, hunk->a.end + shift},
                   {hunk->b.start + shift, hunk->b.end + shift}};
}

static bool is_spaced_otherwise(const Lexeme *a, const Lexeme *b)
{
    return (a->spacing && b->spacing && a->spacing != b->spacing && a->is_exact == b->is_exact) ||
           (a->pause && b->pause && a->pause != b->pause) ||
           (a->indentation && b->indentation && a->indentation != b->indentation);
}

/* The white space right after a hunk belongs to that hunk. */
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
        const size_t before = hunk->a.start - (i ? hunk[-1].a.end + 1 : 0),
                     after = (i + 1 < found.count ? hunk[1].a.start - 1
                                                  : tokens[AGE_OLDER].lexemes.count) -
                             hunk->a.end;
        if (!span_size(hunk->a) || !span_size(hunk->b))
            slide(tokens, hunk, (Span){before, after});
    }
    ok = ok && add_spacing(tokens, &found, hunks);
    ARRAY_FREE(&found);
    return ok;
}
