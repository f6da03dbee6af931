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
