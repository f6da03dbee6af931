#include "merge/three_way/report.h"

#include "merge/changes/summary.h"
#include "merge/reconcile/clashes.h"
#include "merge/reconcile/conflicts.h"
#include "merge/reconcile/inputs.h"
#include "merge/reconcile/remarks.h"
#include "merge/reconcile/settle.h"
#include "merge/reconcile/state.h"
#include "merge/three_way/choose.h"
#include "model/encoding/decode.h"
#include "model/support/text.h"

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

static bool is_of_base(const Change *part)
{
    return part->kind != CHANGE_INSERT && part->kind != CHANGE_ARRIVE;
}

static size_t change_offset(const Merge *merge, const Change *whole)
{
    if (whole->side == SIDE_LOCAL && whole->kind != CHANGE_DELETE && whole->kind != CHANGE_LEAVE)
        return inputs_given_offset(merge, VERSION_LOCAL, whole->after.start);
    return local_offset(merge, is_of_base(whole) ? whole->first : whole->owner);
}

/* Nearer than that for a local deletion or a remote insertion: its neighbour. */
static size_t reported_offset(const Merge *merge, const Change *whole)
{
    if (whole->side == SIDE_LOCAL && whole->kind == CHANGE_DELETE)
        return inputs_given_offset(merge, VERSION_LOCAL,
                                   skip_space(merge->texts[SIDE_LOCAL], whole->after.start));
    if (whole->side == SIDE_LOCAL || is_of_base(whole))
        return change_offset(merge, whole);
    const List *list = node_list(whole->owner, list_kind(whole->first->list));
    const size_t index = list_index_after(list, whole->before.start);
    return index < list->count
               ? local_offset(merge, &list->items[index])
               : local_offset(merge, index ? &list->items[index - 1] : whole->owner);
}

static bool finish_report(Merge *merge, const Node *node, size_t offset, Report *report,
                          Error *error)
{
    node_path(node, &report->path);
    report->position =
        merge->format == FORMAT_BINARY
            ? (Position){1, 1}
            : position_index_find(&merge->positions, merge->sources[VERSION_LOCAL].text, offset);
    return buffer_ok(&report->path, error) &&
           encoding_reveal_in(&merge->encoding, &report->text, error);
}

bool report_change(Merge *merge, const Change *whole, Report *report, Error *error)
{
    const Summary summary = summary_of_change(&merge->histories, whole);
    *report = (Report){.side = whole->side, .credit = conflict_credit_of(merge, whole)};
    summary_describe(&summary, &report->text);
    return finish_report(merge, summary.node, reported_offset(merge, whole), report, error);
}

bool merge_report_change(Merge *merge, size_t change, Report *report, Error *error)
{
    return report_change(merge, merge->histories.wholes.items[change], report, error);
}

/* Whether new nodes stand where a deletion took its own. */
static bool is_replacement(const Histories *histories, const Change *whole)
{
    for (const Change *part = whole; part; part = part->next_part) {
        if (part->kind != CHANGE_DELETE)
            continue;
        EACH (run,
              &history_at(histories, part->owner)->runs[part->side][list_kind(part->first->list)]) {
            for (size_t i = run->after.start;
                 span_holds(run->before, node_index(part->first)) && i < run->after.end; i++)
                if (!partner_of(histories, &run->own->items[i], part->side) &&
                    run->own->items[i].kind != NODE_ATTRIBUTE)
                    return true;
        }
    }
    return false;
}

static void add_deletion(const Merge *merge, const Clash *clash, Buffer *out)
{
    const Histories *histories = &merge->histories;
    const SummaryVerb verb = summary_of_change(histories, clash->b).verb;
    if (clash->b->first->kind == NODE_SEPARATOR && clash->b->count == 1 && !clash->b->next_part) {
        buffer_add_string(out, "both changed the same white space");
        return;
    }
    const char *done = is_replacement(histories, clash->b) ? "replaced" : "deleted";
    if (verb == SUMMARY_UNWRAP || verb == SUMMARY_JOIN)
        done = verb == SUMMARY_JOIN ? "joined" : "unwrapped";
    buffer_printf(out, "%s %s what %s %s", conflict_credit_of(merge, clash->b).author, done,
                  conflict_credit_of(merge, clash->a).author,
                  summary_of_change(histories, clash->a).verb == SUMMARY_MOVE ? "moved"
                                                                              : "changed");
}

static void add_reason(const Merge *merge, const Conflict *conflict, Buffer *out)
{
    static const char *const reasons[] = {
        [REASON_MARKED] = "both changed a marked node",
        [REASON_SHARED] = "left for whoever knows the answer",
        [REASON_SAME_WORDS] = "both changed the same words",
        [REASON_SAME_PHRASE] = "both changed the same phrase",
        [REASON_DOUBT] = "it is not certain which node one side's change belongs to",
        [REASON_ORDER] = "no order of the changes would suit both sides",
        [REASON_HALVED] = "one side split or joined what the other changed as a whole",
        [REASON_COLUMNS] = "one side added or changed a row, and the other changed the columns",
        [REASON_RETAGGED] = "one side added an element under a name that the other has changed",
        [REASON_REINDENTED] = "one side added a line where the other changed the indentation",
        [REASON_ONCE] = "both added an element that its parent holds once",
        [REASON_LINK] = "one side links to a name that the other removed or changed",
        [REASON_TWO_ORDERS] = "both reordered the same nodes, in different ways",
        [REASON_TWO_INDENTS] = "both indented the same line, differently",
        [REASON_SAME_GAP] = "both inserted text at the same place",
        [REASON_NEAR_COPIES] = "both added nearly the same thing",
        [REASON_BOTH_REPLACED] = "both replaced the same node",
        [REASON_SAME_KEY] = "both added the same name, id or key",
        [REASON_TWO_MOVES] = "both moved the same node, to different places",
        [REASON_CYCLE] = "each moved a node into the other's",
    };
    const Clash *clash = &merge->clashes.items[conflict->clash];
    const NodeKind kind = clash->node->kind;
    if (merge->request.question)
        buffer_add_string(out, merge->request.question);
    else if (merge->has_rival_encodings)
        buffer_add_string(out,
                          "the sides are in different encodings, and one of them is not known");
    else if (!merge->texts[VERSION_BASE].size)
        buffer_add_string(out, "both added the file, with different content");
    else if (clash->reason == REASON_FAULT)
        buffer_printf(out, "each change is fine, but not both: %s", conflict->fault);
    else if (clash->reason == REASON_UNIT)
        buffer_printf(out, "both changed the same %s", unit_name(merge->unit));
    else if (merge->format == FORMAT_BINARY)
        buffer_add_string(out, "both changed this binary file, which cannot hold markers");
    else if (clash->reason == REASON_DELETED)
        add_deletion(merge, clash, out);
    else if (clash->reason == REASON_SAME_VALUE || clash->reason == REASON_RIVAL_VALUES)
        buffer_printf(out, "both changed the same %s",
                      kind == NODE_ELEMENT ? "name" : node_kind_name(kind));
    else
        buffer_add_string(out, merge->format == FORMAT_LINES ? "both changed the same lines"
                                                             : reasons[clash->reason]);
}

bool merge_report_conflict(Merge *merge, size_t conflict, Report *report, Error *error)
{
    const Conflict *reported = &merge->conflicts.items[conflict];
    const Clash *clash = &merge->clashes.items[reported->clash];
    const Change *local = clash->a->side == SIDE_LOCAL ? clash->a : clash->b;
    *report = (Report){.side = SIDE_REMOTE, .credit = {merge->request.authors[SIDE_REMOTE], 0}};
    EACH (change, &reported->changes) {
        const Credit credit =
            (*change)->is_layout ? report->credit : conflict_credit_of(merge, *change);
        if (credit.version > report->credit.version)
            report->credit = credit;
    }
    add_reason(merge, reported, &report->text);
    size_t offset = local_offset(merge, clash->node);
    if (local->side == SIDE_LOCAL && clash->reason > REASON_UNIT)
        offset = inputs_given_offset(merge, VERSION_LOCAL, local->after.start);
    else if (clash->reason == REASON_SHARED)
        offset = inputs_given_offset(merge, VERSION_BASE, local->before.start);
    return finish_report(merge, clash->node, offset, report, error);
}

size_t merge_operation_count(const Merge *merge, size_t conflict)
{
    size_t count = 0;
    EACH (change, &merge->conflicts.items[conflict].changes)
        count += !(*change)->is_layout || (*change)->kind == CHANGE_FORM;
    return count;
}

Fate report_fate_of(const Histories *histories, const Change *whole)
{
    if (whole->is_redundant || clash_is_made_by_both(histories, whole))
        return FATE_SHARED;
    if (conflict_keeps_change(whole))
        return FATE_MERGED;
    return whole->lock || whole->cause ? FATE_CANCELLED : FATE_DEPENDENT;
}

bool merge_report_operation(Merge *merge, size_t conflict, size_t operation, Report *report,
                            Fate *fate, Error *error)
{
    *report = (Report){0};
    if (!settle_result(merge, SIDE_LOCAL, error))
        return false;
    const Change *whole = choose_operation_at(&merge->conflicts.items[conflict], operation);
    *fate = report_fate_of(&merge->histories, whole);
    return report_change(merge, whole, report, error);
}

static int by_offset(const void *a, const void *b)
{
    const Tally *left = a, *right = b;
    const int order = compare_sizes(left->offset, right->offset);
    return order ? order : compare_sizes(left->change, right->change);
}

static char sign_of(const Change *whole)
{
    if (whole->next_part || whole->kind > CHANGE_DELETE)
        return '~';
    return whole->kind == CHANGE_INSERT ? '+' : '-';
}

bool merge_tally(Merge *merge, Tallies *tallies, Error *error)
{
    const Changes *wholes = &merge->histories.wholes;
    if (!settle_result(merge, SIDE_LOCAL, error) ||
        !allocated(ARRAY_RESERVE(tallies, wholes->count), error))
        return false;
    EACH (whole, wholes)
        tallies->items[(*whole)->index] = (Tally){change_offset(merge, *whole),
                                                  (*whole)->side,
                                                  sign_of(*whole),
                                                  report_fate_of(&merge->histories, *whole),
                                                  (*whole)->index,
                                                  NULL};
    EACH (remark, &merge->remarks)
        if (remark_stands(remark))
            tallies->items[remark->changes[remark->subject]->index].remark = remark_text(remark);
    EACH (conflict, &merge->conflicts)
        EACH (change, &conflict->changes)
            if (!conflict->choice)
                tallies->items[(*change)->index].fate = FATE_OPEN;
    tallies->count = 0;
    EACH (whole, wholes)
        if (!(*whole)->is_layout)
            tallies->items[tallies->count++] = tallies->items[(*whole)->index];
    ARRAY_SORT(tallies, by_offset);
    return true;
}
