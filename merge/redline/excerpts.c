#include "merge/redline/excerpts.h"

#include "model/support/text.h"

enum {
    LINES_AROUND = 2,
    /* In bytes, since a file may be a single line. */
    LONGEST_CONTEXT = 400,
    LARGEST_EXCERPT = 1 << 20,
};

static size_t previous_line(Slice text, size_t line_start)
{
    if (!line_start)
        return 0;
    const bool is_crlf = line_start > 1 && slice_has_at(text, line_start - 2, "\r\n");
    return text_line_start(text, line_start - (is_crlf ? 2 : 1));
}

static Span with_lines_around(Slice text, Span place)
{
    const size_t end = min_size(place.end, place.start + LARGEST_EXCERPT);
    const Span limit = {utf8_align(text, place.start - min_size(place.start, LONGEST_CONTEXT)),
                        utf8_align(text, min_size(end + LONGEST_CONTEXT, text.size))};
    const Slice near = slice_span(text, limit);
    Span span = {text_line_start(near, place.start - limit.start),
                 min_size(place.end - limit.start, near.size)};
    const bool ends_line = span.end && has_line_end(slice_cut(near, span.end - 1, span.end));
    if (!ends_line)
        span.end = text_next_line(near, span.end);
    for (size_t i = 0; i < LINES_AROUND; i++)
        span = (Span){previous_line(near, span.start), text_next_line(near, span.end)};
    return (Span){limit.start + span.start, limit.start + span.end};
}

void excerpts_keep_sources(Drafting *drafting)
{
    EACH (amendment, &drafting->redline->amendments)
        EACH_AGE (age) {
            const Slice text = drafting_text(drafting, age);
            amendment->sources[age] = drafting_keep(
                drafting, age, slice_span(text, with_lines_around(text, amendment->places[age])));
        }
}

static void keep_panes(Drafting *drafting, Amendment *amendment)
{
    Slice before[AGE_COUNT], after[AGE_COUNT];
    Span places[] = {amendment->places[AGE_OLDER], amendment->places[AGE_NEWER]};
    EACH_AGE (age) {
        const Slice text = drafting_text(drafting, age);
        /* What comes or goes takes its line along. */
        const bool is_one_sided = amendment->kind != AMENDMENT_CHANGED && span_size(places[age]) &&
                                  !span_size(amendment->places[!age]);
        while (is_one_sided && places[age].start && is_space(text.data[places[age].start - 1]))
            places[age].start--;
        const Span window = with_lines_around(text, places[age]);
        places[age].end = min_size(places[age].end, window.end);
        before[age] = slice_cut(text, window.start, places[age].start);
        after[age] = slice_cut(text, places[age].end, window.end);
    }
    const Slice lead = before[AGE_NEWER], trail = after[AGE_NEWER];
    size_t start = lead.size - slice_common_suffix(before[AGE_OLDER], lead),
           end = slice_common_prefix(after[AGE_OLDER], trail);
    /* Only complete lines of what they share. */
    start = start ? text_next_line(lead, start - 1) : 0;
    end = end < trail.size ? text_line_start(trail, end) : end;
    EACH_AGE (age)
        amendment->sources[age] = drafting_keep(drafting, age,
                                                slice_cut(drafting_text(drafting, age),
                                                          places[age].start - (lead.size - start),
                                                          places[age].end + end));
}

void excerpts_keep_panes(Drafting *drafting)
{
    EACH (amendment, &drafting->redline->amendments)
        keep_panes(drafting, amendment);
}
