/* Grouping clashes into conflicts, and turning choices into cancelled changes. */
#ifndef PLEACH_RECONCILE_CONFLICTS_H
#define PLEACH_RECONCILE_CONFLICTS_H

#include "merge/changes/history.h"
#include "merge/request/request.h"

/* Clashes that are linked by the changes they share, and so get one choice. */
typedef struct {
    size_t clash;    /* the index in Merge.clashes of the one that names it */
    Changes changes; /* compounds */
    Offsets clashes;
    Choice choice;
    bool is_by_policy;
    char *fault;               /* REASON_FAULT: what was wrong */
    Buffer unrevised, revised; /* all of the text before and after a person's edit */
} Conflict;

/* Makes conflicts of the clashes that no lock settles, and lets the policy decide them. False if
 * memory runs out. */
bool conflicts_group_clashes(Merge *merge);

/* Adds a conflict between two compounds that together cause `fault`. False if memory runs out. */
bool conflicts_add_fault(Merge *merge, Change *local, Change *remote, const Error *fault);

bool conflicts_any_open(const Merge *merge);

/* Drops the open conflicts and takes their remote changes for redundant. For when the local ones
 * give the same result. */
void conflicts_drop_open(Merge *merge);

/* Sets every compound's is_cancelled from the locks and choices. Open conflicts
 * take `undecided`. */
void conflicts_apply_choices(Merge *merge, Side undecided);

/* The node that CHOICE_BOTH writes twice, or NULL if it only keeps both sides' runs. */
Node *conflict_node_to_double(const Merge *merge, const Conflict *conflict);

void conflict_free(Conflict *conflict);

#endif
