#include "merge/three_way/report.h"

#include "merge/changes/summary.h"
#include "merge/reconcile/clashes.h"
#include "merge/reconcile/conflicts.h"
#include "merge/reconcile/credit.h"
#include "merge/reconcile/inputs.h"
#include "merge/reconcile/remarks.h"
#include "merge/reconcile/settle.h"
#include "merge/reconcile/state.h"
#include "merge/reconcile/twins.h"
#include "merge/three_way/choose.h"
#include "merge/three_way/reasons.h"
#include "model/encoding/decode.h"
#include "model/support/text.h"
#include "model/tree/node_path.h"

void report_free(Report *report)
{
    buffer_free(&report->path);
    buffer_free(&report->text);
}

Credit merge_local_credit(const Merge *merge)
{
    return (Credit){merge->request.authors[SIDE_LOCAL], 0};
}

/* Where a base node is in the local text, or else its nearest ancestor that is. */
static size_t local_offset(const Merge *merge, const Node *base)
{
    const Node *paired = base;
    while (!partner_of(&merge->histories, paired, SIDE_LOCAL))
        paired = node_parent(paired);
    const size_t inside =
        is_same(&merge->histories, paired, SIDE_LOCAL) ? base->span.start - paired->span.start : 0;
    return inputs_given_offset(merge, VERSION_LOCAL,
                               partner_of(&merge->histories, paired, SIDE_LOCAL)->span.start +
                                   inside);
}

static size_t change_offset(const Merge *merge, const Change *compound)
{
    if (compound->side == SIDE_LOCAL && !change_takes(compound))
        return inputs_given_offset(merge, VERSION_LOCAL, compound->after.start);
    return local_offset(merge, !change_brings(compound) ? compound->first : compound->owner);
}

/* Nearer than that for a local deletion or a remote insertion: its neighbour. */
static size_t reported_offset(const Merge *merge, const Change *compound)
{
    if (compound->side == SIDE_LOCAL && compound->kind == CHANGE_DELETE)
        return inputs_given_offset(merge, VERSION_LOCAL,
                                   skip_space(merge->texts[SIDE_LOCAL], compound->after.start));
    if (compound->side == SIDE_LOCAL || !change_brings(compound))
        return change_offset(merge, compound);
    const List *list = node_list(compound->owner, list_kind(compound->first->list));
    const size_t index = list_index_after(list, compound->before.start);
    return index < list->count
               ? local_offset(merge, &list->items[index])
               : local_offset(merge, index ? &list->items[index - 1] : compound->owner);
}

static bool finish_report(Merge *merge, const Node *node, size_t offset, Report *report,
                          Error *error)
{
    node_path(node, &report->path);
    report->position =
        merge->format == FORMAT_BINARY
            ? (Position){1, 1}
            : position_index_find(&merge->positions, merge->sources[VERSION_LOCAL].text, offset);
    return allocated(!merge_failed(merge) && !report->path.failed, error) &&
           encoding_reveal_in(&merge->encoding, &report->text, error);
}

bool report_change(Merge *merge, const Change *compound, Report *report, Error *error)
{
    const Summary summary = summary_of_change(&merge->histories, compound);
    *report = (Report){.side = compound->side, .credit = credit_of_change(merge, compound)};
    summary_describe(&summary, &report->text);
    return finish_report(merge, summary.node, reported_offset(merge, compound), report, error);
}

bool merge_report_change(Merge *merge, size_t change, Report *report, Error *error)
{
    return report_change(merge, merge->histories.compounds.items[change], report, error);
}

bool merge_report_conflict(Merge *merge, size_t conflict, Report *report, Error *error)
{
    const Conflict *reported = &merge->conflicts.items[conflict];
    const Clash *clash = &merge->clashes.items[reported->clash];
    const Change *local = clash->a->side == SIDE_LOCAL ? clash->a : clash->b;
    *report = (Report){.side = SIDE_REMOTE, .credit = {merge->request.authors[SIDE_REMOTE], 0}};
    EACH (change, &reported->changes) {
        const Credit credit =
            (*change)->is_layout ? report->credit : credit_of_change(merge, *change);
        if (credit.version > report->credit.version)
            report->credit = credit;
    }
    reasons_describe(merge, reported, &report->text);
    size_t offset = local_offset(merge, clash->node);
    if (local->side == SIDE_LOCAL && !clash_is_in_unit(clash))
        offset = inputs_given_offset(merge, VERSION_LOCAL, local->after.start);
    else if (clash->reason == REASON_SHARED)
        offset = inputs_given_offset(merge, VERSION_BASE, local->before.start);
    return finish_report(merge, clash->node, offset, report, error);
}

size_t merge_operation_count(const Merge *merge, size_t conflict)
{
    size_t count = 0;
    EACH (change, &merge->conflicts.items[conflict].changes)
        count += choose_is_operation(*change);
    return count;
}

Fate report_fate_of(const Histories *histories, const Change *compound)
{
    if (compound->is_redundant || twins_make_same_change(histories, compound))
        return FATE_SHARED;
    if (compound_is_kept(compound))
        return FATE_MERGED;
    return compound->lock || compound->cause ? FATE_CANCELLED : FATE_DEPENDENT;
}

bool merge_report_operation(Merge *merge, size_t conflict, size_t operation, Report *report,
                            Fate *fate, Error *error)
{
    *report = (Report){0};
    if (!settle_result(merge, SIDE_LOCAL, error))
        return false;
    const Change *compound = choose_operation_at(&merge->conflicts.items[conflict], operation);
    *fate = report_fate_of(&merge->histories, compound);
    return report_change(merge, compound, report, error);
}

static int by_offset(const void *a, const void *b)
{
    const Tally *left = a, *right = b;
    const int order = compare_sizes(left->offset, right->offset);
    return order ? order : compare_sizes(left->change, right->change);
}

static TallyKind tally_kind_of(const Change *compound)
{
    if (compound->next_part || compound->kind > CHANGE_DELETE)
        return TALLY_CHANGED;
    return compound->kind == CHANGE_INSERT ? TALLY_ADDED : TALLY_REMOVED;
}

bool merge_tally(Merge *merge, Tallies *tallies, Error *error)
{
    const Changes *compounds = &merge->histories.compounds;
    if (!settle_result(merge, SIDE_LOCAL, error) ||
        !allocated(ARRAY_RESERVE(tallies, compounds->count), error))
        return false;
    EACH (compound, compounds)
        tallies->items[(*compound)->index] = (Tally){change_offset(merge, *compound),
                                                     (*compound)->side,
                                                     tally_kind_of(*compound),
                                                     report_fate_of(&merge->histories, *compound),
                                                     (*compound)->index,
                                                     NULL};
    EACH (remark, &merge->remarks)
        if (remark_stands(remark))
            tallies->items[remark->changes[remark->subject]->index].remark = remark_text(remark);
    EACH (conflict, &merge->conflicts)
        EACH (change, &conflict->changes)
            if (!conflict->choice)
                tallies->items[(*change)->index].fate = FATE_OPEN;
    tallies->count = 0;
    EACH (compound, compounds)
        if (!(*compound)->is_layout)
            tallies->items[tallies->count++] = tallies->items[(*compound)->index];
    ARRAY_SORT(tallies, by_offset);
    return true;
}
