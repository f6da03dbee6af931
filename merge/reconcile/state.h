/* The state of a merge, and the stages that work on it. Private to merge/.
 *
 * A clash is two changes that a person should look at together. Clashes that share a change form
 * one conflict. A choice cancels changes, and the result is the base with all the others. */
#ifndef PLEACH_STATE_H
#define PLEACH_STATE_H

#include "merge/history.h"
#include "merge/report.h"

typedef enum {
    /* Both changes can be kept. */
    REASON_MARKED,
    REASON_UNIT,
    REASON_SHARED,
    REASON_SAME_WORDS,
    REASON_SAME_GAP,
    REASON_SAME_VALUE,
    REASON_NEAR_COPIES,
    REASON_BOTH_REPLACED,
    /* One must give way. */
    REASON_FIRST_EXCLUSIVE,
    REASON_RIVAL_VALUES = REASON_FIRST_EXCLUSIVE,
    REASON_DELETED,
    REASON_SAME_KEY,
    REASON_TWO_MOVES,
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

/* What emit writes. */
typedef struct {
    Buffer text;
    Spans untouched; /* elements copied from the base in their old place */
    bool wants_traces;
    Trace traces[SIDE_COUNT];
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
    Error fallback;

    /* The texts that are merged, and if line ends or stand-ins were converted, how. */
    Slice texts[VERSION_COUNT];
    Buffer converted[VERSION_COUNT];
    Trace conversions[VERSION_COUNT];

    Tree trees[VERSION_COUNT];
    Keys keys;
    Matching matchings[SIDE_COUNT];
    Histories histories;
    bool context_changed; /* see changes_context */
    enum { SIDES_UNTESTED, SIDES_VALID, SIDES_INVALID } validity;

    ARRAY(Clash) clashes;
    ARRAY(Conflict) conflicts;

    Output output;
    bool is_settled; /* `output` is the checked result of the present choices... */
    Side settled_as; /* ...with open conflicts taking this side */
    Buffer revised, assembled, encoded;
};

static inline const Change *edit_of(const Histories *histories, const Node *node, Side side)
{
    return history_at(histories, node) ? history_at(histories, node)->edit[side] : NULL;
}

/* Stages before `settle` note a lack of memory in histories.failed. */

/* inputs.c: decodes, checks and matches the three files. */
bool read_inputs(Merge *merge, Error *error);
/* An offset in a version's given text for one in the text that is merged, and the reverse. */
size_t given_offset(const Merge *merge, Version version, size_t offset);
size_t merged_offset(const Merge *merge, Version version, size_t offset);

/* pins.c: cancels what locks forbid, and finds clashes in marked nodes and units. */
bool apply_locks_and_marks(Merge *merge, Error *error);
void clash_in_units(Merge *merge);

/* clashes.c: the rules by which two changes meet. */
void add_clash(Merge *merge, Change *a, Change *b, Reason reason, Node *node);
void find_clashes(Merge *merge);
/* Whether live changes of the other side do all that this whole does. */
bool is_echoed(const Histories *histories, const Change *whole);
/* Cancels moves until no node would lie inside itself. */
void break_cycles(Merge *merge);

/* runs.c: two sides' runs in one list. */
void find_riders(Merge *merge, const Runs *runs);
void compare_runs(Merge *merge, const Runs *local, const Runs *remote);
void make_twins(Merge *merge, Node *local, Node *remote, Side shadowed);

/* duplicates.c: the same thing added twice, far apart. */
void find_duplicate_keys(Merge *merge, const List *base);
void find_duplicate_ids(Merge *merge);

/* conflicts.c */
bool group_clashes(Merge *merge);
bool add_fault_conflict(Merge *merge, Change *local, Change *remote, const Error *fault);
void conflict_free(Conflict *conflict);
/* Sets every whole's is_cancelled from the locks and choices. */
void apply_choices(Merge *merge, Side undecided);
/* The node that CHOICE_BOTH writes twice, or NULL if it only keeps both sides' runs. */
Node *node_to_double(const Merge *merge, const Conflict *conflict);

/* emit.c: replaces `output` by the base with all live changes. False if memory runs out. */
bool emit(const Merge *merge, Output *output);
void output_free(Output *output);

/* settle.c: emits and checks merge->output, turning faults into conflicts until it is sound. */
bool settle(Merge *merge, Side undecided, Error *error);
/* Emits the live changes, cancelling those that are ill-formed without the cancelled ones. */
bool emit_sound(Merge *merge, Output *output, Error *error);

typedef enum { TEST_FORM, TEST_FORM_AND_VALIDITY } Test;
/* Fills `fault`, which is ERROR_NONE if the output is sound. */
void test_output(Merge *merge, const Output *output, Test test, Error *fault);

/* choose.c: one of the changes that a person can toggle, or NULL past the last. */
Change *operation_of(const Conflict *conflict, size_t operation);

/* report.c */
Credit credit_of(const Merge *merge, const Change *whole);
bool report_change(const Merge *merge, const Change *whole, Report *report, Error *error);
bool change_is_kept(const Change *whole);
Fate fate_of(const Histories *histories, const Change *whole);

/* merge.c: the text in the result's encoding; `*file` lasts until the next call. */
bool spell_result(Merge *merge, Slice text, Slice *file, Error *error);

#endif
