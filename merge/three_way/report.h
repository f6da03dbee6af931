/* What a merge found and did, for people. Release a Report with report_free. */
#ifndef PLEACH_THREE_WAY_REPORT_H
#define PLEACH_THREE_WAY_REPORT_H

#include "merge/changes/history.h"
#include "merge/request/request.h"

typedef struct {
    Buffer path;       /* of the node */
    Buffer text;       /* the reason for a conflict, or what a change does */
    Position position; /* in the local file */
    Side side;         /* of a change */
    Credit credit;     /* of a change; for a conflict, of its remote side */
} Report;

void report_free(Report *report);

/* This and the others overwrite `report`, which must be released whether or not they succeed. */
bool merge_report_conflict(Merge *merge, size_t conflict, Report *report, Error *error);
Credit merge_local_credit(const Merge *merge);

/* The order counts: a change is in the result up to FATE_SHARED, and lost from
 * FATE_CANCELLED on. */
typedef enum {
    FATE_MERGED,
    FATE_SHARED,    /* both sides did it, and it is taken once */
    FATE_OPEN,      /* in a conflict that waits for a person */
    FATE_CANCELLED, /* by a lock, a policy or a choice */
    FATE_DEPENDENT, /* cancelled because another one is */
} Fate;

/* The operations of a conflict. */
size_t merge_operation_count(const Merge *merge, size_t conflict);
bool merge_report_operation(Merge *merge, size_t conflict, size_t operation, Report *report,
                            Fate *fate, Error *error);

typedef enum { TALLY_ADDED, TALLY_REMOVED, TALLY_CHANGED, TALLY_KIND_COUNT } TallyKind;

/* One change of either side, as the update dialog counts it. */
typedef struct {
    size_t offset; /* of the node concerned, in the local text as it was given */
    Side side;
    TallyKind kind;
    Fate fate;
    size_t change;      /* for merge_report_change */
    const char *remark; /* why it deserves a look, or NULL */
} Tally;

typedef ARRAY(Tally) Tallies;

/* Replaces `tallies` by all changes that are more than layout, in the order of their offsets. */
bool merge_tally(Merge *merge, Tallies *tallies, Error *error);
bool merge_report_change(Merge *merge, size_t change, Report *report, Error *error);

/* For merge/ itself, by compound. A fate is that under the changes that are cancelled at present,
 * and never FATE_OPEN. */
bool report_change(Merge *merge, const Change *compound, Report *report, Error *error);
Fate report_fate_of(const Histories *histories, const Change *compound);

#endif
