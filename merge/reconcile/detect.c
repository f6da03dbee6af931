#include "merge/reconcile/detect.h"

#include "merge/reconcile/cycles.h"
#include "merge/reconcile/deletions.h"
#include "merge/reconcile/duplicates.h"
#include "merge/reconcile/edits.h"
#include "merge/reconcile/followers.h"
#include "merge/reconcile/guesses.h"
#include "merge/reconcile/links.h"
#include "merge/reconcile/listings.h"
#include "merge/reconcile/order.h"
#include "merge/reconcile/rival_moves.h"
#include "merge/reconcile/runs.h"
#include "merge/reconcile/shapes.h"
#include "merge/reconcile/singles.h"
#include "merge/reconcile/splits.h"

static void compare_lists(Merge *merge, Node *node)
{
    if (node->kind == NODE_ELEMENT)
        singles_find_rivals(merge, node_list(node, LIST_CONTENT));
    for (ListKind kind = 0; kind < LIST_COUNT; kind++) {
        runs_compare(merge, &history_at(&merge->histories, node)->runs[SIDE_LOCAL][kind],
                     &history_at(&merge->histories, node)->runs[SIDE_REMOTE][kind]);
        duplicates_find_keys(merge, node_list(node, kind));
    }
}

static bool is_changed_by_both(const Histories *histories, const Node *changed_locally)
{
    return partner_of(histories, changed_locally, SIDE_REMOTE) &&
           !is_same(histories, changed_locally, SIDE_REMOTE);
}

/* Changes that do not collide, but would together say what neither side did. These rules need to
 * know the twins first. */
static void find_clashes_of_meaning(Merge *merge)
{
    guesses_find_clashes(merge);
    EACH (node, &merge->matchings[SIDE_LOCAL].changed) {
        if (node_is_leaf(*node) || !is_changed_by_both(&merge->histories, *node))
            continue;
        order_compare(merge, *node);
        shapes_compare(merge, *node);
        listings_compare_indentation(merge, *node);
    }
    splits_find_clashes(merge);
    if (merge->format == FORMAT_XML) {
        duplicates_find_ids(merge);
        links_find_clashes(merge);
    }
}

void detect_clashes(Merge *merge)
{
    EACH_SIDE (side)
        EACH (node, &merge->matchings[side].changed)
            followers_find(merge, &history_at(&merge->histories, *node)->runs[side][LIST_CONTENT]);
    EACH (node, &merge->matchings[SIDE_LOCAL].changed) {
        if (!is_changed_by_both(&merge->histories, *node))
            continue;
        edits_compare(merge, *node);
        if (!node_is_leaf(*node))
            compare_lists(merge, *node);
    }
    deletions_find_clashes(merge);
    EACH (node, &merge->histories.moved) {
        rival_moves_compare(merge, *node);
        cycles_find_clash(merge, *node);
    }
    if (merge_has_structure(merge) && !merge->request.is_mechanical && !merge_failed(merge))
        find_clashes_of_meaning(merge);
}
