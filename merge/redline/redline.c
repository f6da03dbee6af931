#include "merge/redline/redline.h"

#include "merge/redline/by_lines.h"
#include "merge/redline/by_nodes.h"
#include "merge/redline/excerpts.h"
#include "merge/redline/sweeps.h"
#include "model/support/unicode.h"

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
    const Slice text = drafting_text(drafting, age);
    const char line_end = slice_has_byte(text, '\n') ? '\n' : '\r';
    size_t line = 1, reached = 0;
    ARRAY_SORT(&redline->amendments, age == AGE_OLDER ? by_older_place : by_newer_place);
    EACH (amendment, &redline->amendments) {
        const Span place = amendment->places[age];
        line += slice_count_byte(slice_cut(text, reached, place.start), line_end);
        reached = place.start;
        const bool is_before_line_end =
            !span_size(place) && redline->format == FORMAT_XML &&
            has_line_end(slice_cut(text, reached, skip_space(text, reached)));
        amendment->lines[age] = line + is_before_line_end;
    }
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
        by_lines_amend(&drafting);
    else
        by_nodes_amend(&drafting);
    /* The files differ, so if nothing else was found, it is in their layout. */
    if (!redline->reformatted && !redline->amendments.count)
        redline->reformatted = 1;
    EACH_AGE (age)
        number_lines(&drafting, age);
    if (!drafting.failed && !(extras & REDLINE_WITH_REVERSALS))
        sweeps_fold(&drafting);
    if (extras & REDLINE_WITH_SOURCES)
        excerpts_keep_sources(&drafting);
    if (extras & REDLINE_WITH_PANES)
        excerpts_keep_panes(&drafting);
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
    /* They are in order, but for a move towards the end: its first edit, the removal, goes last. */
    const bool starts_with_last = count > 1 && all[1].place.start < all[0].place.end &&
                                  all[1].place.start <= all[0].place.start;
    const size_t first = starts_with_last ? 1 : 0;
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

const char *redline_change_name(RedlineChange change)
{
    static const char *const names[] = {[REDLINE_MODIFIED] = "modified",
                                        [REDLINE_ADDED] = "added",
                                        [REDLINE_REMOVED] = "removed",
                                        [REDLINE_RENAMED] = "renamed"};
    return names[change];
}

Redline *redlines_add(Redlines *redlines, const char *path, const char *from, RedlineChange change)
{
    FileRedline file = {.change = change};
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
    return file->redline.amendments.count || file->change != REDLINE_MODIFIED;
}
