#include "merge/markers/markers.h"

#include "merge/diff/lines.h"
#include "model/source/source.h"
#include "model/support/text.h"
#include "model/tree/scan.h"

static void add_marker(Buffer *out, char sign, size_t size, const char *label, const char *line_end)
{
    for (size_t i = 0; i < size; i++)
        buffer_add_byte(out, sign);
    buffer_printf(out, "%s%s%s", label ? " " : "", label ? label : "", line_end);
}

static void add_lines(Buffer *out, Slice taken, const char *line_end)
{
    buffer_add(out, taken);
    if (taken.size && !slice_ends_with(taken, "\n") && !slice_ends_with(taken, "\r"))
        buffer_add_string(out, line_end);
}

bool marker_style_parse(const char *name, MarkerStyle *style, Error *error)
{
    static const char *const names[] = {"merge", "diff3", "zdiff3"};
    for (size_t i = 0; i < COUNT_OF(names); i++) {
        if (strcmp(name, names[i]) == 0) {
            *style = (MarkerStyle)i;
            return true;
        }
    }
    return FAIL(error, "\"%s\" is no conflict style; use merge, diff3 or zdiff3", name);
}

/* Whole lines of each text, between lines that the texts share. */
typedef struct {
    Span in[VERSION_COUNT];
} Region;

typedef ARRAY(Region) Regions;

/* Ends a region after a few lines of each text, if a long stretch that both have follows. */
static bool end_region_soon(const Slice texts[VERSION_COUNT], Region *region)
{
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
    enum { LONG_TEXT = 256 << 10 };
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
        const size_t start[] = {i, j};
        if (!slice_equal(slice_cut(a, start[0], i = scan_word(a, i, false)),
                         slice_cut(b, start[1], j = scan_word(b, j, false))))
            return false;
    }
}

static void drop_layout(const Slice texts[VERSION_COUNT], Regions *regions)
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

bool markers_write(const Slice whole_texts[VERSION_COUNT], const Markers *markers, Spacing spacing,
                   Buffer *out, Error *error)
{
    const bool shows_base = markers->style != MARKERS_MERGE;
    Slice texts[VERSION_COUNT];
    Regions regions = {0};
    size_t done = 0;
    (void)buffer_reserve(out, whole_texts[SIDE_LOCAL].size / 4 * 5);
    /* A byte order mark stays first, even if the first line is in a hunk. */
    for (Version version = 0; version < VERSION_COUNT; version++)
        texts[version] = slice_from(whole_texts[version], bom_size(whole_texts[version]));
    buffer_add(out, slice_cut(whole_texts[SIDE_LOCAL], 0, bom_size(whole_texts[SIDE_LOCAL])));
    const char *line_end = source_line_end_string(source_line_ends_of(texts[SIDE_LOCAL]));
    const bool ok = (shows_base ? find_three_way : find_two_way)(texts, &regions);
    widen_blanks(texts, &regions);
    if (spacing == SPACE_IS_LAYOUT)
        drop_layout(texts, &regions);
    EACH (region, &regions) {
        Region trimmed = *region;
        trim_shared_lines(texts, &trimmed);
        if (markers->style == MARKERS_ZDIFF3 && !is_blank_region(texts, &trimmed))
            *region = trimmed;
        buffer_add(out, slice_cut(texts[SIDE_LOCAL], done, region->in[SIDE_LOCAL].start));
        add_marker(out, '<', markers->size, markers->labels[SIDE_LOCAL], line_end);
        add_lines(out, slice_span(texts[SIDE_LOCAL], region->in[SIDE_LOCAL]), line_end);
        if (shows_base) {
            add_marker(out, '|', markers->size, markers->labels[VERSION_BASE], line_end);
            add_lines(out, slice_span(texts[VERSION_BASE], region->in[VERSION_BASE]), line_end);
        }
        add_marker(out, '=', markers->size, NULL, line_end);
        add_lines(out, slice_span(texts[SIDE_REMOTE], region->in[SIDE_REMOTE]), line_end);
        add_marker(out, '>', markers->size, markers->labels[SIDE_REMOTE], line_end);
        done = region->in[SIDE_LOCAL].end;
    }
    buffer_add(out, slice_from(texts[SIDE_LOCAL], done));
    ARRAY_FREE(&regions);
    return allocated(ok && !out->failed, error);
}

/* The length of the marker that the line at `at` is; 0 if it is none. */
static size_t marker_at(Slice text, size_t at, char sign)
{
    size_t end = at;
    while (end < text.size && text.data[end] == sign)
        end++;
    return end == text.size || is_space(text.data[end]) ? end - at : 0;
}

/* The start of the next line that opens a conflict, or text.size. */
static size_t next_opening(Slice text, size_t at)
{
    for (; (at = slice_find_byte(text, at, '<')) < text.size; at++)
        if (slice_has_at(text, at, "<<<") &&
            (at == bom_size(text) || text.data[at - 1] == '\n' || text.data[at - 1] == '\r') &&
            marker_at(text, at, '<'))
            break;
    return at;
}

size_t markers_size(Slice text)
{
    return marker_at(text, next_opening(text, 0), '<');
}

static size_t count_conflicts(Slice text)
{
    size_t count = 0;
    for (size_t at = 0; (at = next_opening(text, at)) < text.size; at = text_next_line(text, at))
        count++;
    return count;
}

bool markers_only_in(Slice base, Slice local, Slice remote)
{
    const size_t count = count_conflicts(base);
    return count && slice_contains(base, "===") &&
           count > min_size(count_conflicts(local), count_conflicts(remote));
}

bool markers_take_half(Slice text, Side half, Buffer *out)
{
    enum { OUTSIDE, IN_LOCAL, IN_BASE, IN_REMOTE } place = OUTSIDE;
    const size_t size = markers_size(text);
    buffer_add(out, slice_cut(text, 0, bom_size(text)));
    for (size_t at = bom_size(text); at < text.size; at = text_next_line(text, at)) {
        if (next_opening(slice_cut(text, 0, text_next_line(text, at)), at) == at) {
            if (place != OUTSIDE || marker_at(text, at, '<') != size)
                return false;
            place = IN_LOCAL;
        } else if (place == IN_LOCAL && marker_at(text, at, '|') == size) {
            place = IN_BASE;
        } else if (place != OUTSIDE && marker_at(text, at, '=') == size) {
            if (place == IN_REMOTE)
                return false;
            place = IN_REMOTE;
        } else if (place == IN_REMOTE && marker_at(text, at, '>') == size) {
            place = OUTSIDE;
        } else if (place == OUTSIDE || place == (half == SIDE_LOCAL ? IN_LOCAL : IN_REMOTE)) {
            buffer_add(out, slice_cut(text, at, text_next_line(text, at)));
        }
    }
    return size && place == OUTSIDE;
}
