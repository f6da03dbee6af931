/* Giving the lines that one side wrote the indentation that the other side introduced. */
#ifndef PLEACH_RECONCILE_RESTYLE_H
#define PLEACH_RECONCILE_RESTYLE_H

#include "merge/reconcile/versions.h"

/* How an element and its items are indented. */
typedef struct {
    Slice owner, item;
} Indents;

/* All zeros changes nothing. The slices point into the texts. */
typedef struct {
    Indents from, to;
} Restyle;

/* For what `side` wrote inside an element of the base; `outer` holds around that element. */
Restyle restyle_inside(const Histories *histories, const ListVersions *lists, Side side,
                       Restyle outer);

/* For a new item that goes along with its neighbours, which the other side has moved. */
Restyle restyle_follower(const Histories *histories, const Node *item, Side side);

static inline bool restyle_changes(const Restyle *restyle)
{
    return !slice_equal(restyle->from.item, restyle->to.item);
}

/* Appends a gap of `list`. */
void restyle_gap(const Restyle *restyle, const List *list, Slice gap, Buffer *out);

#endif
