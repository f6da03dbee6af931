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

/* Stages before `settle` note a lack of memory in histories.failed. */

/* inputs.c: decodes, checks and matches the three files. */
bool read_inputs(Merge *merge, Error *error);
/* An offset in a version's given text for one in the text that is merged, and the reverse. */
size_t given_offset(const Merge *merge, Version version, size_t offset);
size_t merged_offset(const Merge *merge, Version version, size_t offset);

/* pins.c: cancels what locks forbid, and finds clashes in marked nodes and units. */
bool gather_pins(Merge *merge, Error *error);
void apply_locks_and_marks(Merge *merge);
/* Sets or clears a pin, and takes back all that apply_locks_and_marks and clash_in_units noted. */
void toggle_pin_at(Merge *merge, PinKind kind, size_t offset);
void clash_in_units(Merge *merge);

/* phrases.c: changes that touch in running text, or share a sentence. */
void clash_in_text(Merge *merge);
/* In XML, the block of running text that a node belongs to: a <para>, not the <em> inside it. */
Node *text_block(Node *node);

/* clashes.c: the rules by which two changes meet. */
void add_clash(Merge *merge, Change *a, Change *b, Reason reason, Node *node);
/* Adds a clash with all that the other side alone has changed inside `node`. Returns the first of
 * those changes, or NULL. */
Change *clash_within(Merge *merge, Change *change, Node *node, Reason reason);
/* Makes one conflict of all that either side alone has changed inside `node`, if both have. */
void clash_all_within(Merge *merge, Node *node, Reason reason);
void find_clashes(Merge *merge);
/* Whether live changes of the other side do all that this whole does. */
bool is_echoed(const Histories *histories, const Change *whole);
/* Whether a change is more than layout, and only its side has made it. */
bool is_own_work(const Histories *histories, const Change *part);
/* Cancels moves until no node would lie inside itself. */
void break_cycles(Merge *merge);

/* runs.c: two sides' runs in one list. */
void find_riders(Merge *merge, const Runs *runs);
void compare_runs(Merge *merge, const Runs *local, const Runs *remote);
void make_twins(Merge *merge, Node *local, Node *remote, Side shadowed);
/* Of two twins, the later one; in one gap, a choice that does not depend on which side is which. */
Side twin_to_hide(Change *const changes[SIDE_COUNT], const Node *local, const Node *remote);
/* Whether the item is new, and has no twin. */
bool is_own_insertion(const Histories *histories, const Node *item, Side side);
bool are_near_copies(Merge *merge, const List *siblings, const Node *local, const Node *remote);
/* Appends values that are equal for the same moved node, and for new ones that say the same. */
bool list_identities(const Histories *histories, const List *own, Span range, Side side,
                     Hashes *identities);
/* The change that brings the run's first item, or else takes it. */
Change *change_of_run(const Histories *histories, const Run *run);

/* unions.c: makes one of two new containers, if what they hold does not meet. */
bool unite_containers(Merge *merge, Node *local, Node *remote);

/* Attributes that give an element a name by which others may refer to it. */
#define NAMING_WORDS "id Id ID ident name Name key Key keys label anchor slug alias handle code"

/* duplicates.c: the same thing added twice, far apart. */
void find_duplicate_keys(Merge *merge, const List *base);
void find_duplicate_ids(Merge *merge);

/* singles.c: whether two new namesakes are rivals for the one place that their parent has. */
bool are_rivals_for_one(Merge *merge, const List *siblings, const Node *local, const Node *remote);
/* Whether a rule or custom says that an element has namesakes. */
bool is_repeatable(const Node *node);
void find_rival_singles(Merge *merge, const List *base);

/* guesses.c: changes to a node that the other side's matching is not sure of. */
void clash_over_doubts(Merge *merge);

/* rewordings.c: what seems new, and may be what the other side deleted or moved. */
void clash_over_rewordings(Merge *merge);

/* order.c: which run of one gap goes first, and where no order would do for both sides. */
void order_runs(const Histories *histories, Run *local, Run *remote);
void compare_orders(Merge *merge, Node *owner);
/* Whether a move says no more than that its list has another order. */
bool is_mere_reordering(const Histories *histories, const Node *base, Side side);

/* splits.c: what a split, join or wrap by one side would do to the other's changes. */
void clash_over_splits(Merge *merge);

/* shapes.c: new items in a form that the other side has given up. */
void compare_shapes(Merge *merge, Node *owner);

/* listings.c: indentation that is content. */
void compare_indentation(Merge *merge, Node *owner);

/* links.c: a new link to what the other side took away. */
void clash_over_links(Merge *merge);

/* review.c */
void add_remark(Merge *merge, RemarkKind kind, Change *subject, Change *other, Node *node);
void find_remarks(Merge *merge);
/* Whether both changes are in the settled result, and nobody was asked about them. */
bool remark_stands(const Remark *remark);
const char *remark_text(const Remark *remark);

/* conflicts.c */
bool merge_has_open_conflict(const Merge *merge);
bool group_clashes(Merge *merge);
bool add_fault_conflict(Merge *merge, Change *local, Change *remote, const Error *fault);
/* Where the local side's changes in them say all that the remote side's do. */
void drop_open_conflicts(Merge *merge);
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
/* Whether a patch has made a sound result of one for earlier choices. */
bool settle_by_patch(Merge *merge, Output *output);
/* Emits the live changes, cancelling those that are ill-formed without the cancelled ones. */
bool emit_sound(Merge *merge, Output *output, Error *error);

typedef enum { TEST_FORM, TEST_FORM_AND_VALIDITY } Test;
/* Fills `fault`, which is ERROR_NONE if the output is sound. */
void test_output(Merge *merge, const Output *output, Test test, Error *fault);

/* choose.c: one of the changes that a person can toggle, or NULL past the last. */
Change *operation_of(const Conflict *conflict, size_t operation);

/* report.c */
Credit credit_of(const Merge *merge, const Change *whole);
bool report_change(Merge *merge, const Change *whole, Report *report, Error *error);
bool change_is_kept(const Change *whole);
Fate fate_of(const Histories *histories, const Change *whole);

/* merge.c: replaces `text` by the unchecked result in which one conflict is taken as in `version`;
 * with NO_OFFSET and the base, each open one. False if memory runs out. */
bool emit_as(Merge *merge, size_t conflict, Version version, Buffer *text);
/* merge.c: the text in the result's encoding; `*file` lasts until the next call. */
bool spell_result(Merge *merge, Slice text, Slice *file, Error *error);

#endif
