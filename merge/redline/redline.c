#include "merge/redline/redline.h"

#include "merge/redline/by_lines.h"
#include "merge/redline/by_nodes.h"
#include "merge/redline/strokes.h"
#include "merge/redline/sweeps.h"
#include "model/support/text.h"

enum { LINES_AROUND = 3, LONGEST_CONTEXT = 400, LARGEST_SOURCE = 1 << 20 };

static int by_place(const Amendment *left, const Amendment *right, Age age)
{
    const int order = compare_sizes(left->places[age].start, right->places[age].start);
    return order ? order : compare_sizes(left->strokes.start, right->strokes.start);
}

static int by_older_place(const void *a, const void *b)
{
    return by_place(a, b, AGE_OLDER);
}

static int by_newer_place(const void *a, const void *b)
{
    return by_place(a, b, AGE_NEWER);
}

/* Leaves the amendments in that version's order. What is absent counts at the line of what follows
 * it. */
static void number_lines(Drafting *drafting, Age age)
{
    Redline *redline = drafting->redline;
    const Slice text = drafting->sources[age]->text;
    const char line_end = slice_has_byte(text, '\n') ? '\n' : '\r';
    size_t line = 1, reached = 0;
    ARRAY_SORT(&redline->amendments, age == AGE_OLDER ? by_older_place : by_newer_place);
    EACH (amendment, &redline->amendments) {
        const Span place = amendment->places[age];
        line += slice_count_byte(slice_cut(text, reached, place.start), line_end);
        reached = place.start;
        amendment->lines[age] =
            line + (!span_size(place) && redline->format == FORMAT_XML &&
                    has_line_end(slice_cut(text, reached, skip_space(text, reached))));
    }
}

static Span with_lines_around(Slice text, Span place)
{
    const Span limit = {
        utf8_align(text, place.start - min_size(place.start, LONGEST_CONTEXT)),
        utf8_align(text,
                   min_size(min_size(place.end, place.start + LARGEST_SOURCE) + LONGEST_CONTEXT,
                            text.size))};
    const Slice near = slice_span(text, limit);
    Span span = {text_line_start(near, place.start - limit.start),
                 min_size(place.end - limit.start, near.size)};
    span.end = span.end && has_line_end(slice_cut(near, span.end - 1, span.end))
                   ? span.end
                   : text_next_line(near, span.end);
    for (size_t i = 1; i < LINES_AROUND; i++) {
        span.start = span.start
                         ? text_line_start(near, span.start - 1 -
                                                     (span.start > 1 &&
                                                      slice_has_at(near, span.start - 2, "\r\n")))
                         : 0;
        span.end = text_next_line(near, span.end);
    }
    return (Span){limit.start + span.start, limit.start + span.end};
}

static void keep_sources(Drafting *drafting)
{
    EACH (amendment, &drafting->redline->amendments)
        EACH_AGE(age)
        {
            const Slice text = drafting->sources[age]->text;
            amendment->sources[age] = drafting_keep(
                drafting, age, slice_span(text, with_lines_around(text, amendment->places[age])));
        }
}

/* The amendment, with as much around it as both versions have. */
static void keep_panes(Drafting *drafting, Amendment *amendment)
{
    Slice before[AGE_COUNT], after[AGE_COUNT];
    Span places[] = {amendment->places[AGE_OLDER], amendment->places[AGE_NEWER]};
    EACH_AGE(age)
    {
        const Slice text = drafting->sources[age]->text;
        /* What comes or goes takes its line along. */
        while (!span_size(amendment->places[!age]) && span_size(places[age]) && places[age].start &&
               amendment->kind != AMENDMENT_CHANGED && is_space(text.data[places[age].start - 1]))
            places[age].start--;
        const Span window = with_lines_around(text, places[age]);
        places[age].end = min_size(places[age].end, window.end);
        before[age] = slice_cut(text, window.start, places[age].start);
        after[age] = slice_cut(text, places[age].end, window.end);
    }
    const Slice lead = before[AGE_NEWER], trail = after[AGE_NEWER];
    size_t start = lead.size - slice_common_suffix(before[AGE_OLDER], lead),
           end = slice_common_prefix(after[AGE_OLDER], trail);
    start = start ? text_next_line(lead, start - 1) : 0;
    end = end < trail.size ? text_line_start(trail, end) : end;
    EACH_AGE(age)
    amendment->sources[age] =
        drafting_keep(drafting, age,
                      slice_cut(drafting->sources[age]->text,
                                places[age].start - (lead.size - start), places[age].end + end));
}

bool redline_make(Redline *redline, Diff *diff, const Source *const sources[AGE_COUNT],
                  unsigned extras, Error *error)
{
    Drafting drafting = {redline, diff, sources, extras, false};
    redline->format = diff->newer.format;
    if (slice_equal(sources[AGE_OLDER]->raw, sources[AGE_NEWER]->raw))
        return true;
    if (redline->format == FORMAT_BINARY)
        return allocated(ARRAY_PUSH(&redline->amendments, (Amendment){.lines = {1, 1}}), error);
    if (redline->format == FORMAT_LINES || diff->newer.is_verbatim)
        amendments_by_lines(&drafting);
    else
        amendments_by_nodes(&drafting);
    redline->relaid += !redline->relaid && !redline->amendments.count;
    EACH_AGE(age)
    number_lines(&drafting, age);
    if (!drafting.failed && !(extras & REDLINE_WITH_REVERSALS))
        amendments_fold_sweeps(&drafting);
    if (extras & REDLINE_WITH_SOURCES)
        keep_sources(&drafting);
    EACH (amendment, &redline->amendments)
        if (extras & REDLINE_WITH_PANES)
            keep_panes(&drafting, amendment);
    return allocated(!drafting.failed, error);
}

void redline_free(Redline *redline)
{
    buffer_free(&redline->text);
    ARRAY_FREE(&redline->amendments);
    ARRAY_FREE(&redline->strokes);
    ARRAY_FREE(&redline->reversals);
    *redline = (Redline){0};
}

bool redline_take_back(const Redline *redline, const Amendment *amendment, Slice newer,
                       Buffer *result, Error *error)
{
    const size_t count = span_size(amendment->reversals);
    if (!count)
        return REFUSE(error, "its old place is gone; take back that change first");
    const Reversal *all = redline->reversals.items + amendment->reversals.start;
    /* They are in order, but for a move that went towards the end. */
    const size_t first = count > 1 && all[1].place.start < all[0].place.end &&
                         all[1].place.start <= all[0].place.start;
    size_t done = 0;
    buffer_clear(result);
    for (size_t i = 0; i < count; i++) {
        const Reversal *reversal = &all[(first + i) % count];
        if (reversal->place.start < done)
            return REFUSE(error, "its old place is inside it; take back that change first");
        buffer_add(result, slice_cut(newer, done, reversal->place.start));
        buffer_add(result, redline_text(redline, reversal->text));
        done = reversal->place.end;
    }
    buffer_add(result, slice_from(newer, done));
    return buffer_ok(result, error);
}

void amendment_describe(const Amendment *amendment, Buffer *out)
{
    if (amendment->kind == AMENDMENT_MOVED)
        buffer_printf(out, "moved from line %zu", amendment->lines[AGE_OLDER]);
    else if (amendment->kind == AMENDMENT_SWEEP)
        buffer_printf(out, "in %zu places", amendment->count);
    else if (amendment->kind != AMENDMENT_CHANGED)
        buffer_add_string(out, amendment->kind == AMENDMENT_ADDED ? "added" : "removed");
}

Redline *redlines_add(Redlines *redlines, const char *path, const char *from, const char *state)
{
    FileRedline file = {.state = state};
    if (string_assign(&file.path, path) && string_assign(&file.from, from) &&
        ARRAY_PUSH(redlines, file))
        return &ARRAY_LAST(redlines).redline;
    free(file.path);
    free(file.from);
    return NULL;
}

void redlines_free(Redlines *redlines)
{
    EACH (file, redlines) {
        free(file->path);
        free(file->from);
        redline_free(&file->redline);
    }
    ARRAY_FREE(redlines);
}

bool file_redline_differs(const FileRedline *file)
{
    return file->redline.amendments.count || strcmp(file->state, "modified") != 0;
}
