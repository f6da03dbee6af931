#include "merge/markers.h"

#include "merge/diff/lines.h"
#include "model/source.h"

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

bool write_markers(const Slice texts[SIDE_COUNT], const char *const labels[SIDE_COUNT],
                   size_t marker_size, Buffer *out, Error *error)
{
    /* A byte order mark stays first, even if the first line is in a hunk. */
    const Slice local = slice_from(texts[SIDE_LOCAL], bom_size(texts[SIDE_LOCAL]));
    const Slice remote = slice_from(texts[SIDE_REMOTE], bom_size(texts[SIDE_REMOTE]));
    const char *line_end = line_end_string(line_ends_of(local));
    LineDiff diff;
    const bool ok = line_diff_init(&diff, local, remote);
    Span a, b;
    size_t done = 0;
    buffer_add(out, slice_cut(texts[SIDE_LOCAL], 0, bom_size(texts[SIDE_LOCAL])));
    for (Hunk hunk = {0}; ok && line_diff_next(&diff, &hunk, &a, &b); done = a.end) {
        buffer_add(out, slice_cut(local, done, a.start));
        add_marker(out, '<', marker_size, labels[SIDE_LOCAL], line_end);
        add_lines(out, slice_span(local, a), line_end);
        add_marker(out, '=', marker_size, NULL, line_end);
        add_lines(out, slice_span(remote, b), line_end);
        add_marker(out, '>', marker_size, labels[SIDE_REMOTE], line_end);
    }
    buffer_add(out, slice_from(local, done));
    line_diff_free(&diff);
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
    for (; (at = slice_find(text, at, slice_of("<<<"))) < text.size; at = next_line(text, at))
        if ((at == bom_size(text) || text.data[at - 1] == '\n' || text.data[at - 1] == '\r') &&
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
    for (size_t at = 0; (at = next_opening(text, at)) < text.size; at = next_line(text, at))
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
    for (size_t at = bom_size(text); at < text.size; at = next_line(text, at)) {
        if (next_opening(slice_cut(text, 0, next_line(text, at)), at) == at) {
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
            buffer_add(out, slice_cut(text, at, next_line(text, at)));
        }
    }
    return size && place == OUTSIDE;
}
