/* An item or a list of the result, as each of the three versions has it. */
#ifndef PLEACH_RECONCILE_VERSIONS_H
#define PLEACH_RECONCILE_VERSIONS_H

#include "merge/changes/history.h"
#include "merge/request/options.h"

/* A side has NULL if it lacks the item, or left its surroundings alone. */
typedef struct {
    Node *in[VERSION_COUNT];
} NodeVersions;

/* A version has NULL if its list has no say in the result's. */
typedef struct {
    const List *in[VERSION_COUNT];
    bool ignores_end[VERSION_COUNT];  /* that version's last gap does not count */
    bool has_lost_breaks[SIDE_COUNT]; /* both sides wrapped its lines anew, and the other's stand */
} ListVersions;

static inline NodeVersions versions_of_base(const Histories *histories, Node *base)
{
    return (NodeVersions){
        {partner_of(histories, base, SIDE_LOCAL), partner_of(histories, base, SIDE_REMOTE), base}};
}

#endif
