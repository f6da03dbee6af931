/* What merges, but deserves a look. Two authors in one sentence are found in phrases.c. */
#include "merge/diff/lines.h"
#include "merge/reconcile/state.h"

/* In bytes: a record that is taken in at a glance. */
enum { LARGEST_RECORD = 400 };

void add_remark(Merge *merge, RemarkKind kind, Change *subject, Change *other, Node *node)
{
    Remark remark = {.kind = kind, .subject = subject->side, .node = node};
    remark.changes[subject->side] = subject->whole;
    remark.changes[other->side] = other->whole;
    merge->histories.failed |= !ARRAY_PUSH(&merge->remarks, remark);
}

static bool has_namesake_beside(const Node *node)
{
    const size_t index = node_index(node);
    return (index && slice_equal(node_name(node - 1), node_name(node))) ||
           (index + 1 < node->list->count && slice_equal(node_name(node + 1), node_name(node)));
}

/* The small record of which the part changes a field: one of several alike, whose own children
 * are not. A change to running text is judged by its sentence. */
static Node *record_around(const Change *part)
{
    for (Node *node = part->owner;
         node && node->depth > 1 && span_size(node->span) <= LARGEST_RECORD;
         node = node_parent(node)) {
        if (node->kind != NODE_ELEMENT || node->list->is_prose || !has_namesake_beside(node))
            continue;
        const List *content = node_list(node, LIST_CONTENT);
        const bool is_field = part->first->kind == NODE_ATTRIBUTE ||
                              (!content->is_prose &&
                               (part->first->list != content || !has_namesake_beside(part->first)));
        return is_field && (part->first->kind != NODE_ELEMENT || !is_repeatable(part->first))
                   ? node
                   : NULL;
    }
    return NULL;
}

/* The node that the other side seems to have taken elsewhere, with the part inside it. */
static Node *followed_node(Merge *merge, const Change *part)
{
    const Histories *histories = &merge->histories;
    const Side other = other_side(part->side);
    for (Node *node = part->owner; node; node = node_parent(node)) {
        if (matching_basis(histories->matchings[other], node) != BASIS_INFERRED ||
            is_rebracketed(histories, node, other) || node->kind == NODE_ATTRIBUTE ||
            is_moved(histories, node, part->side))
            continue;
        const bool has_kept_parent = node_parent(partner_of(histories, node, other)) ==
                                     partner_of(histories, node_parent(node), other);
        if (!has_kept_parent || (!key_of(&merge->keys, node->list, node).is_strong &&
                                 !is_mere_reordering(histories, node, other)))
            return node;
    }
    return NULL;
}

void find_remarks(Merge *merge)
{
    const Histories *histories = &merge->histories;
    Node *record = NULL;
    Change *firsts[SIDE_COUNT] = {NULL, NULL}, *move = NULL;
    EACH (whole, &histories->wholes) {
        Node *around = (*whole)->is_layout ? NULL : record_around(*whole);
        Node *followed = (*whole)->is_layout ? NULL : followed_node(merge, *whole);
        const Side side = (*whole)->side, other = other_side(side);
        if ((!around && !followed) || !is_own_work(histories, *whole))
            continue;
        if (followed && place_of(histories, followed, other) &&
            place_of(histories, followed, other)->whole != move) {
            move = place_of(histories, followed, other)->whole;
            add_remark(merge, REMARK_FOLLOWED, *whole, move, followed);
        }
        if (around && around != record)
            firsts[SIDE_LOCAL] = firsts[SIDE_REMOTE] = NULL;
        if (around && !firsts[side]) {
            record = around;
            firsts[side] = *whole;
            if (firsts[other])
                add_remark(merge, REMARK_RECORD, firsts[other], *whole, record);
        }
    }
}

bool remark_stands(const Remark *remark)
{
    EACH_SIDE (side)
        if (remark->changes[side]->is_in_conflict || !change_is_kept(remark->changes[side]))
            return false;
    return true;
}

const char *remark_text(const Remark *remark)
{
    static const char *const texts[] = {
        [REMARK_SENTENCE] = "both changed this sentence",
        [REMARK_RECORD] = "both changed this record",
        [REMARK_FOLLOWED] =
            "this change followed its node, which the other side seems to have moved"};
    return texts[remark->kind];
}

static int by_offset(const void *a, const void *b)
{
    return compare_sizes(((const Review *)a)->offset, ((const Review *)b)->offset);
}

/* Where the change stands on its side: what it brings, or else where it took something away. */
static size_t own_offset(const Merge *merge, const Change *whole)
{
    const size_t gap = skip_space(merge->texts[whole->side], whole->after.start);
    for (const Change *part = whole; part; part = part->next_part)
        if (span_size(part->after))
            return part->after.start;
    return gap;
}

static bool add_review(const Merge *merge, const Output *output, const Remark *remark,
                       Reviews *reviews)
{
    const Trace *trace = &output->traces[remark->subject];
    const size_t own = own_offset(merge, remark->changes[remark->subject]),
                 exact = trace_map(trace, own);
    Review review = {
        {.side = remark->subject, .credit = credit_of(merge, remark->changes[SIDE_REMOTE])},
        exact == NO_OFFSET ? trace_map_position(trace, own) : exact};
    node_path(remark->node, &review.report.path);
    buffer_add_string(&review.report.text, remark_text(remark));
    if (!review.report.path.failed && !review.report.text.failed && ARRAY_PUSH(reviews, review))
        return true;
    report_free(&review.report);
    return false;
}

/* Carries the sorted offsets over to `written`, which has hand edits or markers, and drops twins.
 */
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
    bool ok = emit(merge, &output);
    EACH (remark, &merge->remarks)
        ok = ok && (!remark_stands(remark) || add_review(merge, &output, remark, reviews));
    ARRAY_SORT(reviews, by_offset);
    ok = ok && place_reviews(buffer_slice(&output.text), written, reviews);
    output_free(&output);
    return allocated(ok, error);
}

void reviews_free(Reviews *reviews)
{
    EACH (review, reviews)
        report_free(&review->report);
    ARRAY_FREE(reviews);
}
