/* Prevents one edit from overwriting the other: n="one" made "uno" here and "eins" there.
 *
 * Equal edits are twins. Different ones merge only in a value that a rule calls a list (lists.c),
 * or when the unit is the character (splice.c). The shortcut: otherwise they clash, however far
 * apart they lie in the value. The reason says whether `combine` could keep both. */
#include "merge/reconcile/edits.h"

#include "merge/diff/likeness.h"
#include "merge/reconcile/lists.h"
#include "merge/reconcile/splice.h"

/* The characters that an edit is about. */
static Slice edited_text(const Node *node)
{
    if (node->kind == NODE_ATTRIBUTE)
        return likeness_attribute_value(node);
    return node_is_leaf(node) ? node_text(node) : node_name(node);
}

/* Whether both edits of the node can be made: to a list's items, or with `mode` to characters. */
static bool can_merge_edits(Merge *merge, const Node *node, const Statement *list, SpliceMode mode)
{
    const Slice base = edited_text(node),
                remote = edited_text(partner_of(&merge->histories, node, SIDE_REMOTE)),
                local = edited_text(partner_of(&merge->histories, node, SIDE_LOCAL));
    Buffer scratch = {0};
    const bool can =
        list ? lists_merge(list, base, remote, local, &scratch)
             : node->kind != NODE_BYTES && splice_edits(base, remote, local, mode, &scratch);
    merge->failed |= scratch.failed;
    buffer_free(&scratch);
    return can;
}

static Slice bare_word(const Node *word)
{
    const Slice text = node_text(word);
    return slice_cut(text, 0, text.size - splice_punctuation_ending(text));
}

void edits_compare(Merge *merge, Node *node)
{
    Change *local = history_at(&merge->histories, node)->edit[SIDE_LOCAL],
           *remote = history_at(&merge->histories, node)->edit[SIDE_REMOTE];
    if (!local || !remote || local->is_layout || remote->is_layout)
        return;
    const Node *mine = partner_of(&merge->histories, node, SIDE_LOCAL),
               *theirs = partner_of(&merge->histories, node, SIDE_REMOTE);
    if (node_is_leaf(node) ? likeness_meaning(mine) == likeness_meaning(theirs)
                           : slice_equal(node_name(mine), node_name(theirs))) {
        local->twin = remote;
        remote->twin = local;
        return;
    }
    const Statement *list = lists_rule_of(node);
    if ((list || merge->unit == UNIT_CHAR) && can_merge_edits(merge, node, list, SPLICE_STRICT))
        return;
    /* Two different words can stand side by side. Two values must be spliced, or one give way. */
    Reason reason = REASON_SAME_WORDS;
    if (list || node->kind != NODE_WORD || slice_equal(bare_word(mine), bare_word(theirs)))
        reason = !list && can_merge_edits(merge, node, NULL, SPLICE_LENIENT) ? REASON_SAME_VALUE
                                                                             : REASON_RIVAL_VALUES;
    clash_add(merge, local, remote, reason, node);
}
