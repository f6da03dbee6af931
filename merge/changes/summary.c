#include "merge/changes/summary.h"

#include "model/support/text.h"

/* Short enough for a description to stay readable on one line. */
enum { EXCERPT_LENGTH = 60 };

static Slice text_of(const Change *part)
{
    return slice_span(part->first->list->tree->text,
                      change_brings(part) ? part->after : part->before);
}

static Summary summarise_edit(const Histories *histories, const Change *edit)
{
    const Node *base = edit->first, *own = partner_of(histories, base, edit->side);
    Summary summary = {SUMMARY_REFORMAT, NODE_SEPARATOR, base, {0}, {0},
                       own->span.start,  edit->is_layout};
    if (edit->kind == CHANGE_FORM) {
        summary.verb = own->inner->collapsed ? SUMMARY_DELETE : SUMMARY_INSERT;
        summary.kind = NODE_CLOSING_TAG;
    } else if (edit->kind == CHANGE_EDIT) {
        const bool is_rename = !node_is_leaf(base);
        summary.verb =
            is_rename ? SUMMARY_RENAME : (edit->is_layout ? SUMMARY_REFORMAT : SUMMARY_CHANGE);
        summary.kind = base->kind;
        summary.before = is_rename ? node_name(base) : node_text(base);
        summary.after = is_rename ? node_name(own) : node_text(own);
    }
    if (summary.kind == NODE_BYTES)
        summary.before = summary.after = slice_of("");
    return summary;
}

/* Whether `node`, which only one text has, is the other half of `half`: its like, and
 * its sibling. */
static bool is_other_half(const Histories *histories, const Node *node, const Node *half, Side side)
{
    return half->kind == node->kind && node_parent(half) &&
           slice_equal(node_name(half), node_name(node)) &&
           partner_of(histories, node_parent(half), side) == node_parent(node);
}

/* For a node that comes or goes while what it holds stays. */
static SummaryVerb bracketing_verb(const Histories *histories, const Change *part,
                                   const Change *left, const Change *arrived)
{
    if (part->kind == CHANGE_INSERT)
        return is_other_half(histories, part->first, left->owner, part->side) ? SUMMARY_SPLIT
                                                                              : SUMMARY_WRAP;
    return arrived && is_other_half(histories, part->first, node_parent(arrived->first), part->side)
               ? SUMMARY_JOIN
               : SUMMARY_UNWRAP;
}

Summary summary_of_change(const Histories *histories, const Change *compound)
{
    if (change_is_in_place(compound))
        return summarise_edit(histories, compound);
    const Change *of_kind[CHANGE_EDIT] = {0}; /* the first part of each kind */
    for (const Change *part = compound; part; part = part->next_part)
        if (!of_kind[part->kind])
            of_kind[part->kind] = part;
    const Change *deleted = of_kind[CHANGE_DELETE], *inserted = of_kind[CHANGE_INSERT];
    const Change *left = of_kind[CHANGE_LEAVE], *main_part = deleted ? deleted : compound;
    SummaryVerb verb = deleted ? SUMMARY_DELETE : SUMMARY_INSERT;
    if (inserted && (!deleted || (left && holds_match(histories, inserted->first, compound->side))))
        main_part = inserted;
    if (left && holds_match(histories, main_part->first, compound->side) &&
        !partner_of(histories, main_part->first, compound->side))
        verb = bracketing_verb(histories, main_part, left, of_kind[CHANGE_ARRIVE]);
    else if (deleted && inserted)
        verb = SUMMARY_REPLACE;
    else if (left && !deleted && !inserted)
        verb = SUMMARY_MOVE;
    Summary summary = {verb, main_part->first->kind, main_part->first,   {0},
                       {0},  main_part->after.start, compound->is_layout};
    if (deleted || (left && !inserted))
        summary.before = text_of(deleted ? deleted : left);
    if (inserted)
        summary.after = text_of(inserted);
    if (of_kind[CHANGE_ARRIVE] && !deleted && !inserted)
        summary.offset = of_kind[CHANGE_ARRIVE]->after.start;
    if (summary.kind == NODE_BYTES)
        summary.before = summary.after = slice_of("");
    return summary;
}

const char *summary_verb_name(SummaryVerb verb)
{
    static const char *const names[] = {
        [SUMMARY_INSERT] = "insert", [SUMMARY_DELETE] = "delete",    [SUMMARY_REPLACE] = "replace",
        [SUMMARY_CHANGE] = "change", [SUMMARY_RENAME] = "rename",    [SUMMARY_MOVE] = "move",
        [SUMMARY_WRAP] = "wrap",     [SUMMARY_UNWRAP] = "unwrap",    [SUMMARY_SPLIT] = "split",
        [SUMMARY_JOIN] = "join",     [SUMMARY_REFORMAT] = "reformat"};
    return names[verb];
}

static void add_quoted(Buffer *out, Slice text, NodeKind kind)
{
    const bool is_text = kind >= NODE_REFERENCE;
    buffer_add_string(out, is_text ? " \"" : " ");
    text_add_excerpt(out, text, EXCERPT_LENGTH);
    buffer_add_string(out, is_text ? "\"" : "");
}

void summary_describe(const Summary *summary, Buffer *out)
{
    buffer_add_string(out, summary_verb_name(summary->verb));
    if (is_blank(summary->before) && is_blank(summary->after)) {
        buffer_printf(out, " %s", node_kind_name(summary->kind));
        return;
    }
    if (summary->before.size)
        add_quoted(out, summary->before, summary->kind);
    if (summary->before.size && summary->after.size)
        buffer_add_string(out, summary->verb == SUMMARY_REPLACE ? " by" : " to");
    else if (summary->verb == SUMMARY_WRAP)
        buffer_add_string(out, " in");
    if (summary->after.size)
        add_quoted(out, summary->after, summary->kind);
}

static int by_offset(const void *a, const void *b)
{
    const Summary *left = a, *right = b;
    const int order = compare_sizes(left->offset, right->offset);
    return order ? order : compare_sizes(left->node->span.start, right->node->span.start);
}

static bool concerns(const Change *compound, const Subjects *subjects)
{
    for (const Change *part = compound; part; part = part->next_part) {
        const size_t start = part->first->span.start;
        const Span span = change_is_in_place(part)
                              ? (Span){start, start + 1}
                              : (change_brings(part) ? part->after : part->before);
        EACH (subject, change_brings(part) ? &subjects->newer : &subjects->older)
            if (span.start < subject->end && subject->start < span.end)
                return true;
    }
    return false;
}

bool summary_each_change(Diff *diff, const Subjects *subjects, SummaryVisitor visit, void *context,
                         Error *error)
{
    Histories histories = {0};
    ARRAY(Summary) summaries = {0};
    histories_add(&histories, &diff->matching, SIDE_LOCAL);
    bool ok = histories_finish(&histories);
    EACH (compound, &histories.compounds)
        ok = ok && ((subjects && !concerns(*compound, subjects)) ||
                    ARRAY_PUSH(&summaries, summary_of_change(&histories, *compound)));
    ARRAY_SORT(&summaries, by_offset);
    ok = allocated(ok, error);
    EACH (summary, &summaries)
        ok = ok && visit(context, summary, error);
    ARRAY_FREE(&summaries);
    histories_free(&histories);
    return ok;
}
