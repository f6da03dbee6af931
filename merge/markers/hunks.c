/* The merge writes its result twice, with the open conflicts taking each side, and the hunks are
 * where those texts differ. So markers enclose whole lines, and taking the same half of each gives
 * a result that was checked.
 *
 * The shortcut: in a long text a hunk ends at the first place, a few lines on, from which both
 * texts run equal for a while. That need not be the shortest diff. */
#include "merge/markers/hunks.h"

#include "merge/diff/lines.h"
#include "model/support/text.h"
#include "model/tree/scan.h"

/* Ends a region after a few lines of each text, if a long stretch that both have follows. */
static bool end_region_soon(const Slice texts[VERSION_COUNT], Region *region)
{
    /* The lines of both sides together; and more equal bytes than would follow by chance. */
    enum { MOST_LINES = 6, EQUAL_AFTER = 128 };
    size_t ends[SIDE_COUNT][MOST_LINES + 1];
    EACH_SIDE (side)
        for (size_t i = 0; i <= MOST_LINES; i++)
            ends[side][i] =
                i ? text_next_line(texts[side], ends[side][i - 1]) : region->in[side].start;
    for (size_t lines = 1; lines <= MOST_LINES; lines++) {
        for (size_t local = 0; local <= lines; local++) {
            region->in[SIDE_LOCAL].end = ends[SIDE_LOCAL][local];
            region->in[SIDE_REMOTE].end = ends[SIDE_REMOTE][lines - local];
            const Slice after = slice_from(texts[SIDE_LOCAL], region->in[SIDE_LOCAL].end);
            const size_t wanted = max_size(EQUAL_AFTER, text_next_line(after, 0));
            if (after.size >= wanted &&
                slice_common_prefix(slice_cut(after, 0, wanted),
                                    slice_from(texts[SIDE_REMOTE], region->in[SIDE_REMOTE].end)) ==
                    wanted)
                return true;
        }
    }
    return false;
}

/* The halves of a long text differ in few and short places, which are found without hashing every
 * line. Whatever is left after those is diffed. */
static bool find_two_way(const Slice texts[VERSION_COUNT], Regions *regions)
{
    enum { LONG_TEXT = 256 << 10 }; /* a diff of less takes no time */
    Region done = {0}, region = {0};
    while (texts[SIDE_LOCAL].size - done.in[SIDE_LOCAL].end >= LONG_TEXT) {
        const Slice local = slice_from(texts[SIDE_LOCAL], done.in[SIDE_LOCAL].end),
                    remote = slice_from(texts[SIDE_REMOTE], done.in[SIDE_REMOTE].end);
        const size_t same = slice_common_prefix(local, remote);
        EACH_SIDE (side)
            region.in[side].start = done.in[side].end + min_size(text_line_start(local, same),
                                                                 text_line_start(remote, same));
        if (same == min_size(local.size, remote.size) || !end_region_soon(texts, &region))
            break;
        if (!ARRAY_PUSH(regions, region))
            return false;
        done = region;
    }
    LineDiff diff;
    bool ok = line_diff_init(&diff, slice_from(texts[SIDE_LOCAL], done.in[SIDE_LOCAL].end),
                             slice_from(texts[SIDE_REMOTE], done.in[SIDE_REMOTE].end));
    for (Hunk hunk = {0};
         ok && line_diff_next(&diff, &hunk, &region.in[SIDE_LOCAL], &region.in[SIDE_REMOTE]);) {
        EACH_SIDE (side)
            region.in[side] = (Span){done.in[side].end + region.in[side].start,
                                     done.in[side].end + region.in[side].end};
        ok = ARRAY_PUSH(regions, region);
    }
    line_diff_free(&diff);
    return ok;
}

/* The regions lie between the base's lines that both sides have kept. */
static bool find_three_way(const Slice texts[VERSION_COUNT], Regions *regions)
{
    LineDiff diffs[SIDE_COUNT] = {0};
    Region region = {0};
    bool ok = true;
    EACH_SIDE (side)
        ok = ok && line_diff_init(&diffs[side], texts[VERSION_BASE], texts[side]);
    const Offsets *starts = &diffs[SIDE_LOCAL].starts[0];
    for (size_t line = 0; ok && line < starts->count; line++) {
        const bool is_end = line + 1 == starts->count;
        if (!is_end && (diffs[SIDE_LOCAL].matches.items[line] == NO_OFFSET ||
                        diffs[SIDE_REMOTE].matches.items[line] == NO_OFFSET))
            continue;
        region.in[VERSION_BASE].end = starts->items[line];
        EACH_SIDE (side)
            region.in[side].end =
                is_end ? texts[side].size
                       : diffs[side].starts[1].items[diffs[side].matches.items[line]];
        if (!slice_equal(slice_span(texts[SIDE_LOCAL], region.in[SIDE_LOCAL]),
                         slice_span(texts[SIDE_REMOTE], region.in[SIDE_REMOTE])))
            ok = ARRAY_PUSH(regions, region);
        for (Version version = 0; version < VERSION_COUNT; version++)
            region.in[version].start = text_next_line(texts[version], region.in[version].end);
    }
    EACH_SIDE (side)
        line_diff_free(&diffs[side]);
    return ok;
}

static void trim_shared_lines(const Slice texts[VERSION_COUNT], Region *region)
{
    const Slice local = slice_span(texts[SIDE_LOCAL], region->in[SIDE_LOCAL]),
                remote = slice_span(texts[SIDE_REMOTE], region->in[SIDE_REMOTE]);
    const size_t head = min_size(text_line_start(local, slice_common_prefix(local, remote)),
                                 text_line_start(remote, slice_common_prefix(local, remote)));
    size_t tail = slice_common_suffix(slice_from(local, head), slice_from(remote, head));
    if (text_line_start(local, local.size - tail) != local.size - tail ||
        text_line_start(remote, remote.size - tail) != remote.size - tail)
        tail = local.size - text_next_line(local, local.size - tail);
    EACH_SIDE (side)
        region->in[side] = (Span){region->in[side].start + head, region->in[side].end - tail};
}

static bool have_same_words(Slice a, Slice b)
{
    for (size_t i = 0, j = 0;;) {
        i = skip_space(a, i);
        j = skip_space(b, j);
        if (i == a.size || j == b.size)
            return i == a.size && j == b.size;
        const Slice in_a = slice_cut(a, i, scan_word(a, i, false)),
                    in_b = slice_cut(b, j, scan_word(b, j, false));
        if (!slice_equal(in_a, in_b))
            return false;
        i += in_a.size;
        j += in_b.size;
    }
}

void hunks_drop_layout(const Slice texts[VERSION_COUNT], Regions *regions)
{
    size_t kept = 0;
    EACH (region, regions)
        if (!have_same_words(slice_span(texts[SIDE_LOCAL], region->in[SIDE_LOCAL]),
                             slice_span(texts[SIDE_REMOTE], region->in[SIDE_REMOTE])))
            regions->items[kept++] = *region;
    regions->count = kept ? kept : regions->count;
}

static bool is_blank_region(const Slice texts[VERSION_COUNT], const Region *region)
{
    return is_blank(slice_span(texts[SIDE_LOCAL], region->in[SIDE_LOCAL])) &&
           is_blank(slice_span(texts[SIDE_REMOTE], region->in[SIDE_REMOTE]));
}

/* Blank lines alone would tell a reader nothing, so they take in the lines up to some text. */
static void widen_blanks(const Slice texts[VERSION_COUNT], Regions *regions)
{
    size_t kept = 0;
    EACH (next, regions) {
        Region region = *next, *last = kept ? &regions->items[kept - 1] : NULL;
        const size_t floor = last ? last->in[SIDE_LOCAL].end : 0;
        const size_t ceiling = next + 1 < regions->items + regions->count
                                   ? next[1].in[SIDE_LOCAL].start
                                   : texts[SIDE_LOCAL].size;
        while (is_blank_region(texts, &region) && region.in[SIDE_LOCAL].start > floor)
            for (Version version = 0; version < VERSION_COUNT; version++)
                region.in[version].start = text_line_start(
                    texts[version], region.in[version].start - (region.in[version].start > 0));
        while (!last && is_blank_region(texts, &region) && region.in[SIDE_LOCAL].end < ceiling)
            for (Version version = 0; version < VERSION_COUNT; version++)
                region.in[version].end = text_next_line(texts[version], region.in[version].end);
        if (last && region.in[SIDE_LOCAL].start == floor &&
            (is_blank_region(texts, &region) || is_blank_region(texts, last))) {
            for (Version version = 0; version < VERSION_COUNT; version++)
                last->in[version].end = region.in[version].end;
        } else {
            regions->items[kept++] = region;
        }
    }
    regions->count = kept;
}

bool hunks_find(const Slice texts[VERSION_COUNT], bool with_base, Regions *regions)
{
    const bool ok = with_base ? find_three_way(texts, regions) : find_two_way(texts, regions);
    widen_blanks(texts, regions);
    return ok;
}

void hunks_trim(const Slice texts[VERSION_COUNT], Region *region)
{
    Region trimmed = *region;
    trim_shared_lines(texts, &trimmed);
    if (!is_blank_region(texts, &trimmed))
        *region = trimmed;
}
