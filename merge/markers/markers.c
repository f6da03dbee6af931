#include "merge/markers/markers.h"

#include "merge/markers/hunks.h"
#include "model/source/line_ends.h"
#include "model/source/source.h"
#include "model/support/text.h"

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

bool markers_write(const Slice versions[VERSION_COUNT], const Markers *markers, Spacing spacing,
                   Buffer *out, Error *error)
{
    const bool shows_base = markers->style != MARKERS_MERGE;
    Slice texts[VERSION_COUNT];
    Regions regions = {0};
    size_t done = 0;
    /* A quarter more usually holds the markers and the second halves. */
    (void)buffer_reserve(out, versions[SIDE_LOCAL].size / 4 * 5);
    /* A byte order mark stays first, even if the first line is in a hunk. */
    for (Version version = 0; version < VERSION_COUNT; version++)
        texts[version] = slice_from(versions[version], bom_size(versions[version]));
    buffer_add(out, slice_cut(versions[SIDE_LOCAL], 0, bom_size(versions[SIDE_LOCAL])));
    const char *line_end = line_ends_string(line_ends_of(texts[SIDE_LOCAL]));
    const bool ok = hunks_find(texts, shows_base, &regions);
    if (spacing == SPACE_IS_LAYOUT)
        hunks_drop_layout(texts, &regions);
    EACH (region, &regions) {
        if (markers->style == MARKERS_ZDIFF3)
            hunks_trim(texts, region);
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
