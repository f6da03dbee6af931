/* A remark's place is known on its side. The result is written once more with traces to find it
 * there. */
#include "merge/three_way/reviews.h"

#include "merge/diff/lines.h"
#include "merge/reconcile/credit.h"
#include "merge/reconcile/emit.h"
#include "merge/reconcile/remarks.h"
#include "merge/reconcile/state.h"
#include "merge/three_way/merge.h"
#include "model/support/text.h"
#include "model/tree/node_path.h"

static int by_offset(const void *a, const void *b)
{
    return compare_sizes(((const Review *)a)->offset, ((const Review *)b)->offset);
}

/* Where the change stands on its side: what it brings, or else where it took something away. */
static size_t own_offset(const Merge *merge, const Change *compound)
{
    const size_t gap = skip_space(merge->texts[compound->side], compound->after.start);
    for (const Change *part = compound; part; part = part->next_part)
        if (span_size(part->after))
            return part->after.start;
    return gap;
}

static bool add_review(Merge *merge, const Output *output, const Remark *remark, Reviews *reviews)
{
    const Trace *trace = &output->traces[remark->subject];
    const size_t own = own_offset(merge, remark->changes[remark->subject]),
                 exact = trace_map(trace, own);
    Review review = {
        {.side = remark->subject, .credit = credit_of_change(merge, remark->changes[SIDE_REMOTE])},
        exact == NO_OFFSET ? trace_map_position(trace, own) : exact};
    node_path(remark->node, &review.report.path);
    buffer_add_string(&review.report.text, remark_text(remark));
    if (!review.report.path.failed && !review.report.text.failed && ARRAY_PUSH(reviews, review))
        return true;
    report_free(&review.report);
    return false;
}

/* Carries the sorted offsets over to `written`, which has hand edits or markers, and keeps one
 * review for each place. */
static bool place_reviews(Slice emitted, Slice written, Reviews *reviews)
{
    LineDiff diff = {0};
    Hunk hunk = {0};
    Span from = {0, 0}, to = {0, 0}, next[2];
    const bool differs = !slice_equal(emitted, written),
               ok = !differs || line_diff_init(&diff, emitted, written);
    bool has_next = ok && differs && line_diff_next(&diff, &hunk, &next[0], &next[1]);
    size_t kept = 0;
    EACH (review, reviews) {
        for (; has_next && next[0].start <= review->offset;
             has_next = line_diff_next(&diff, &hunk, &next[0], &next[1])) {
            from = next[0];
            to = next[1];
        }
        const size_t offset =
            review->offset < from.end ? to.start : to.end + (review->offset - from.end);
        const Review *last = kept ? &reviews->items[kept - 1] : NULL;
        review->offset = min_size(offset, written.size);
        review->report.position =
            last ? position_from(written, last->offset, last->report.position, review->offset)
                 : position_of(written, review->offset);
        if (last && last->offset == review->offset)
            report_free(&review->report);
        else
            reviews->items[kept++] = *review;
    }
    reviews->count = kept;
    line_diff_free(&diff);
    return ok;
}

bool merge_list_reviews(Merge *merge, Reviews *reviews, Error *error)
{
    Output output = {.wants_traces = true};
    Slice written;
    if (!merge->remarks.count)
        return true;
    if (!merge_text(merge, SIDE_LOCAL, &written, error))
        return false;
    if (merge_open_count(merge) && merge->assembled.size)
        written = buffer_slice(&merge->assembled);
    bool ok = emit_result(merge, &output);
    EACH (remark, &merge->remarks)
        ok = ok && (!remark_stands(remark) || add_review(merge, &output, remark, reviews));
    ARRAY_SORT(reviews, by_offset);
    ok = ok && place_reviews(buffer_slice(&output.text), written, reviews);
    emit_output_free(&output);
    return allocated(ok && !merge_failed(merge), error);
}

void reviews_free(Reviews *reviews)
{
    EACH (review, reviews)
        report_free(&review->report);
    ARRAY_FREE(reviews);
}
