/* The state of a merge, and the stages that work on it. Private to merge/.
 *
 * A clash is two changes that a person should look at together. Clashes that share a change form
 * one conflict. A choice cancels changes, and the result is the base with all the others. */
#ifndef PLEACH_RECONCILE_STATE_H
#define PLEACH_RECONCILE_STATE_H

#include "merge/changes/history.h"
#include "merge/request/request.h"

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
    Change *a, *b; /* wholes; if one must give way and nobody says which, `b` does */
    Reason reason;
    Node *node;      /* of the base */
    size_t conflict; /* its number from 1; 0 if a lock settles it */
} Clash;

typedef struct {
    size_t clash; /* the one that names it */
    Changes changes;
    Offsets clashes;
    Choice choice;
    bool is_by_policy;
    char *fault;               /* REASON_FAULT: what was wrong */
    Buffer unrevised, revised; /* the whole text before and after a person's edit */
} Conflict;

typedef enum { REMARK_SENTENCE, REMARK_RECORD, REMARK_FOLLOWED } RemarkKind;

/* Two changes that merge, but deserve a look. */
typedef struct {
    RemarkKind kind;
    Change *changes[SIDE_COUNT]; /* wholes */
    Side subject;                /* whose change is the place to look at */
    Node *node;                  /* of the base */
} Remark;

/* Where a result has an element of the base that was put together from its parts. */
typedef struct {
    const Node *node;
    Span span;
} Place;

/* For each whole, whether it is live, and how. */
typedef ARRAY(uint8_t) ChangeStates;

/* What emit writes. */
typedef struct {
    Buffer text;
    Spans untouched; /* elements copied from the base in their old place */
    bool wants_traces;
    Trace traces[SIDE_COUNT];
    /* For patches.c. */
    const Node *focus; /* if set, all elements are left out but this one and those around it */
    bool wants_places;
    ARRAY(Place) places;
    ChangeStates states;
} Output;

struct Merge {
    MergeRequest request;
    Unit unit;
    Policy policy;
    Side first;
    Source sources[VERSION_COUNT];
    Format format;
    Encoding encoding;
    bool has_rival_encodings; /* which is why the files are taken as bytes */
    Error fallback, caveat;
    Surroundings surroundings; /* borrowed */

    /* The texts that are merged, and if line ends or stand-ins were converted, how. */
    Slice texts[VERSION_COUNT];
    Buffer converted[VERSION_COUNT];
    Trace conversions[VERSION_COUNT];

    Tree trees[VERSION_COUNT];
    Keys keys;
    Matching matchings[SIDE_COUNT];
    Histories histories;
    Table repeating_names; /* what singles.c has found out */
    bool context_changed;  /* see changes_context */
    enum { SIDES_UNTESTED, SIDES_VALID, SIDES_INVALID } validity;

    /* A rule or a fault has asked what a closed pair holds, so the merge must be made again. */
    bool needs_all_changes;
    PositionIndex positions; /* of the local text */

    Pins pins;                      /* the request's, until a person toggles one */
    Nodes selected[PIN_KIND_COUNT]; /* by the options' XPaths */
    size_t clashes_before_pins;
    ARRAY(Clash) clashes;
    ARRAY(Conflict) conflicts;
    ARRAY(Remark) remarks;

    /* The checked results of the present choices, with open conflicts taking each side. */
    Output outputs[SIDE_COUNT];
    bool is_settled[SIDE_COUNT];
    bool has_dependents;  /* a check has cancelled a change that no choice did */
    const Output *output; /* the one that merge_settle gave last */
    Buffer revised, assembled, encoded;
};

/* After a choice, or any other change to what is cancelled. */
static inline void merge_unsettle(Merge *merge)
{
    merge->is_settled[SIDE_LOCAL] = merge->is_settled[SIDE_REMOTE] = false;
}

static inline const Change *edit_of(const Histories *histories, const Node *node, Side side)
{
    return history_at(histories, node) ? history_at(histories, node)->edit[side] : NULL;
}

/* Attributes that give an element a name by which others may refer to it. */
#define NAMING_WORDS "id Id ID ident name Name key Key keys label anchor slug alias handle code"

typedef enum { TEST_FORM, TEST_FORM_AND_VALIDITY } Test;

#endif
