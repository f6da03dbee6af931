/* Each step gets a redline of its own. An amendment of the whole range is followed through the
 * steps, its older place forwards and its newer place backwards, and whoever amended either has a
 * share.
 *
 * A place stays one span. Where a step tears it apart, it follows the largest piece and those near
 * it, so an edit to a far-flung rest goes uncredited. */
#include "src/workspace/credits.h"

#include "merge/diff/tracing.h"
#include "src/store/steps.h"

/* Pieces belong together within so many times their place's size, to allow for insertions. */
enum { NEAR_FACTOR = 2 };

/* What one step did. */
typedef struct {
    const char *author;
    size_t version; /* 0 if it is not committed */
    Trace trace; /* from the text before the step to that after it, until mark_shares inverts it */
    Spans amended[AGE_COUNT]; /* in order */
} Contribution;

typedef ARRAY(Contribution) Contributions;

/* Fills in a step's trace and what it amended. `stored` is its lineage. */
static bool find_amended(const FileDifference *difference, const Slice contents[AGE_COUNT],
                         Slice stored, Contribution *step, Error *error)
{
    Source older = {0}, newer = {0};
    const Source *const sources[] = {&older, &newer};
    Lineage lineage = {0};
    Diff diff = {0};
    Redline redline = {0};
    bool ok =
        source_load_part(&older, contents[AGE_OLDER], difference->path, error) &&
        source_load_part(&newer, contents[AGE_NEWER], difference->path, error) &&
        lineage_read(stored, &lineage, error) &&
        difference_match(&diff, sources, &lineage, difference->diff->newer.vocabulary, error) &&
        diff_trace(&diff, &step->trace, error) &&
        redline_make(&redline, &diff, sources, REDLINE_WITH_REVERSALS, error);
    for (Age age = 0; age < AGE_COUNT; age++) {
        EACH (amendment, &redline.amendments)
            ok = ok && (!span_size(amendment->places[age]) ||
                        allocated(ARRAY_PUSH(&step->amended[age], amendment->places[age]), error));
        ARRAY_SORT(&step->amended[age], compare_span_starts);
    }
    redline_free(&redline);
    diff_free(&diff);
    lineage_free(&lineage);
    source_free(&older);
    source_free(&newer);
    return ok;
}

/* Where the bulk of a span is after a step; empty if nothing is left. */
static Span follow(const Trace *trace, Span span)
{
    const size_t first = trace_index_after(trace, span.start);
    Piece largest = {0};
    for (size_t i = first; i < trace->count && trace->items[i].from < span.end; i++)
        if (trace_piece_within(trace->items[i], span).size > largest.size)
            largest = trace_piece_within(trace->items[i], span);
    Span hull = {largest.to, largest.to + largest.size};
    for (size_t i = first; i < trace->count && trace->items[i].from < span.end; i++) {
        const Piece piece = trace_piece_within(trace->items[i], span);
        const size_t distance = max_size(piece.to, largest.to) - min_size(piece.to, largest.to);
        const bool is_near = distance <= NEAR_FACTOR * span_size(span);
        if (piece.size && piece.moves == largest.moves && is_near)
            hull =
                (Span){min_size(hull.start, piece.to), max_size(hull.end, piece.to + piece.size)};
    }
    return hull;
}

static bool overlaps_any(const Spans *spans, Span span)
{
    size_t low = 0, high = spans->count;
    while (low < high) {
        const size_t middle = low + (high - low) / 2;
        if (spans->items[middle].start < span.end)
            low = middle + 1;
        else
            high = middle;
    }
    return span_size(span) && low && spans->items[low - 1].end > span.start;
}

/* `shares` has a row for each amendment and a column for each step. Marks the steps that met its
 * place in one version. AGE_NEWER must come last, as it inverts the traces. */
static void mark_shares(Contributions *steps, const Redline *redline, Age age, bool *shares)
{
    for (size_t i = 0; age == AGE_NEWER && i < steps->count; i++)
        trace_invert(&steps->items[i].trace);
    for (size_t index = 0; index < redline->amendments.count; index++) {
        Span place = redline->amendments.items[index].places[age];
        for (size_t i = 0; i < steps->count && span_size(place); i++) {
            const size_t step = age == AGE_OLDER ? i : steps->count - 1 - i;
            shares[index * steps->count + step] |=
                overlaps_any(&steps->items[step].amended[age], place);
            place = follow(&steps->items[step].trace, place);
        }
    }
}

static bool write_credits(Contributions *steps, Redline *redline, Error *error)
{
    bool *shares = calloc(steps->count * redline->amendments.count + 1, sizeof *shares);
    if (!shares)
        return out_of_memory(error);
    for (Age age = 0; age < AGE_COUNT; age++)
        mark_shares(steps, redline, age, shares);
    const bool *share = shares;
    EACH (amendment, &redline->amendments) {
        amendment->authors.start = redline->text.size;
        EACH (step, steps) {
            if (!*share++)
                continue;
            buffer_printf(&redline->text, "%s%s (",
                          redline->text.size > amendment->authors.start ? ", " : "", step->author);
            if (step->version)
                buffer_printf(&redline->text, "version %zu)", step->version);
            else
                buffer_add_string(&redline->text, "not committed)");
        }
        amendment->authors.end = redline->text.size;
    }
    free(shares);
    return buffer_ok(&redline->text, error);
}

/* Puts the content after a step into the empty `after`. An addition has no delta, and that of a
 * file's return starts from a content that is not at hand. */
static bool content_after(Workspace *workspace, size_t file, const Step *step, Slice before,
                          Buffer *after, Error *error)
{
    if (step->action == FILE_REMOVED)
        return true;
    if (step->action == FILE_ADDED || !before.size)
        return repository_content(&workspace->repository, file, step->version, after, error);
    return delta_apply(&step->delta, before, after, error);
}

bool credits_find(Workspace *workspace, Span versions, const char *author,
                  const FileDifference *difference, Redline *redline, Error *error)
{
    const Span committed = {versions.start,
                            versions.end == WORKING_FILES ? workspace->version : versions.end};
    Contributions all = {0};
    Steps steps = {0};
    Buffer before = {0}, after = {0};
    if (committed.start > committed.end || !redline->amendments.count ||
        redline->format == FORMAT_BINARY)
        return true;
    bool ok = buffer_assign(&before, difference->sources[AGE_OLDER]->raw, error) &&
              (!difference->file || !span_size(committed) ||
               steps_read(&workspace->repository, difference->file, committed, &steps, error));
    EACH (step, &steps.steps) {
        buffer_clear(&after);
        ok = ok &&
             allocated(
                 ARRAY_PUSH(&all, (Contribution){.author = step->author, .version = step->version}),
                 error) &&
             content_after(workspace, difference->file, step, buffer_slice(&before), &after,
                           error) &&
             find_amended(difference, (Slice[]){buffer_slice(&before), buffer_slice(&after)},
                          step->lineage, &ARRAY_LAST(&all), error);
        buffer_move(&before, &after);
    }
    if (ok && versions.end == WORKING_FILES)
        ok = allocated(ARRAY_PUSH(&all, (Contribution){.author = author}), error) &&
             find_amended(difference,
                          (Slice[]){buffer_slice(&before), difference->sources[AGE_NEWER]->raw},
                          slice_of(""), &ARRAY_LAST(&all), error);
    ok = ok && write_credits(&all, redline, error);
    EACH (step, &all) {
        ARRAY_FREE(&step->trace);
        for (Age age = 0; age < AGE_COUNT; age++)
            ARRAY_FREE(&step->amended[age]);
    }
    ARRAY_FREE(&all);
    steps_free(&steps);
    buffer_free(&before);
    return ok;
}
