/* Settling a merge where nobody can be asked, as between peers. */
#ifndef PLEACH_PEER_ARBITRATION_H
#define PLEACH_PEER_ARBITRATION_H

#include "merge/three_way/report.h"

/* Decides every open conflict: words inserted in one place both stay, a deletion beats other
 * changes, and otherwise the remote side wins. */
bool arbitration_decide(Merge *merge, Error *error);

/* One side's part in a conflict, where the result is not as that side wrote it. */
typedef struct {
    Side side;
    bool is_combined; /* its words are there, but so are the other side's */
    Slice node, reason;
    Slice description; /* of its changes */
    Slice file;        /* the result as it would be if that side had won */
} Overruled;

/* Calls `visit` for each; the argument lasts for that call only. `result` is a copy of what
 * merge_finish gave. */
bool arbitration_each_overruled(Merge *merge, Slice result,
                                bool (*visit)(void *context, const Overruled *overruled,
                                              Error *error),
                                void *context, Error *error);

#endif
