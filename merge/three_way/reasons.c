#include "merge/three_way/reasons.h"

#include "merge/changes/summary.h"
#include "merge/reconcile/credit.h"

/* Whether new nodes stand where a deletion took its own. */
static bool is_replacement(const Histories *histories, const Change *compound)
{
    for (const Change *part = compound; part; part = part->next_part) {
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

static void add_deletion(Merge *merge, const Clash *clash, Buffer *out)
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
    buffer_printf(out, "%s %s what %s %s", credit_of_change(merge, clash->b).author, done,
                  credit_of_change(merge, clash->a).author,
                  summary_of_change(histories, clash->a).verb == SUMMARY_MOVE ? "moved"
                                                                              : "changed");
}

void reasons_describe(Merge *merge, const Conflict *conflict, Buffer *out)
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
