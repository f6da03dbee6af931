/* A clash is two changes that a person should look at together. The rules record theirs here. */
#ifndef PLEACH_RECONCILE_CLASHES_H
#define PLEACH_RECONCILE_CLASHES_H

#include "merge/changes/history.h"
#include "merge/request/request.h"

/* Why two changes clash; merge/three_way/reasons.c has the wording of each. */
typedef enum {
    /* Both changes can be kept. */
    REASON_MARKED,
    REASON_UNIT,
    REASON_SHARED,
    REASON_SAME_WORDS,
    REASON_SAME_PHRASE,
    REASON_SAME_GAP,
    REASON_SAME_VALUE,
    REASON_NEAR_COPIES,
    REASON_BOTH_REPLACED,
    REASON_DOUBT,
    REASON_ORDER,
    REASON_HALVED,
    REASON_COLUMNS,
    REASON_RETAGGED,
    REASON_REINDENTED,
    /* One must give way. */
    REASON_FIRST_EXCLUSIVE,
    REASON_RIVAL_VALUES = REASON_FIRST_EXCLUSIVE,
    REASON_DELETED,
    REASON_SAME_KEY,
    REASON_ONCE,
    REASON_LINK,
    REASON_TWO_MOVES,
    REASON_TWO_ORDERS,
    REASON_TWO_INDENTS,
    REASON_CYCLE,
    REASON_FAULT,
} Reason;

typedef struct {
    Change *a, *b; /* compounds; if one must give way and nobody says which, `b` does */
    Reason reason;
    Node *node;      /* of the base */
    size_t conflict; /* its number from 1; 0 if it is in none, as under a lock */
} Clash;

/* Whether it is about all of a marked node or unit, and not about two changes that meet. */
static inline bool clash_is_in_unit(const Clash *clash)
{
    return clash->reason == REASON_MARKED || clash->reason == REASON_UNIT;
}

/* Whether one of the two changes must give way. */
static inline bool clash_is_exclusive(const Clash *clash)
{
    return clash->reason >= REASON_FIRST_EXCLUSIVE;
}

/* Records a clash between the compounds of two parts, unless one is NULL. The local one becomes
 * `a`; but for REASON_DELETED, `b` must be the deletion, and stays so. */
void clash_add(Merge *merge, Change *a, Change *b, Reason reason, Node *node);

/* Adds a clash with all that the other side alone has changed inside `node`. Returns the first of
 * those changes, or NULL. */
Change *clash_within(Merge *merge, Change *change, Node *node, Reason reason);

/* Makes one conflict of all that either side alone has changed inside `node`, if both have. */
void clash_all_within(Merge *merge, Node *node, Reason reason);

#endif
