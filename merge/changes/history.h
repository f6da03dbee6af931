/* What each side did, kept in the histories of the base's nodes.
 *
 * However many operations were recorded, a history holds their net effect: changes that do not
 * overlap, each on one node or on a row of siblings. Changes that only make sense together (the two
 * halves of a move, a new wrapper and what it wraps, words and their replacement) are the parts of
 * one compound change, or compound. A change that stands alone is a compound of one part. A merge
 * keeps or cancels compounds, never single parts.
 *
 * Where both sides brought the same node or made the same edit, the two are twins, and the result
 * has one of them. */
#ifndef PLEACH_CHANGES_HISTORY_H
#define PLEACH_CHANGES_HISTORY_H

#include "merge/diff/matching.h"

typedef enum {
    CHANGE_INSERT,
    CHANGE_DELETE,
    CHANGE_LEAVE,  /* the source of a move */
    CHANGE_ARRIVE, /* its destination */
    /* The rest leave the node in its place. */
    CHANGE_EDIT,  /* of a leaf's characters or an element's name */
    CHANGE_FORM,  /* between <a/> and <a></a> */
    CHANGE_SPACE, /* all the gaps between the owner's children */
} ChangeKind;

typedef struct Change Change;
struct Change {
    ChangeKind kind;
    Side side;
    bool is_layout; /* it does not alter what the document says */
    Node *owner;    /* the base node whose history holds it */
    Node *first;    /* of `count` siblings: the side's if it brings them, else the base's */
    size_t count;
    Span before, after; /* in the base's text and in the side's */
    Change *compound;   /* the part that stands for all of them; may be itself */
    Change *next_part;  /* from that one on */
    Change *needs;      /* it is cancelled whenever that one is */

    /* The rest is the merge's, and counts on a compound only. */
    size_t index; /* in Histories.compounds */
    Change *twin; /* of an edit: the other side's, if it is the same */
    Node *lock;   /* the lock that cancels it */
    size_t cause; /* the number, from 1, of the conflict that cancels it */
    bool is_in_conflict;
    bool is_cancelled;
    bool is_redundant;   /* the other side has reached the same result in another way */
    bool is_restored;    /* it is being brought back, so its rivals give way */
    bool is_dropped;     /* a person cancelled it alone */
    bool skips_deletion; /* what it inserts stands beside what it would delete */
};

typedef ARRAY(Change *) Changes;

/* What one side has in place of the base's items between two stable ones. */
typedef struct {
    Side side;
    const List *base, *own;
    Span before, after; /* ranges of indices in those lists */
    size_t position;    /* in the base list: a gap_position or an item_position */
    bool has_words, deletes, brings_moved;
    bool goes_first;   /* before the other side's run in its gap, whichever side is first */
    bool follows_move; /* it goes wherever the other side moved its surroundings */
} Run;

/* In the order of the list. */
typedef struct {
    Run *items;
    size_t count;
} Runs;

/* Gaps and items of a list on one scale: the gap before an item, then the item. */
static inline size_t gap_position(size_t index)
{
    return 2 * index;
}

static inline size_t item_position(size_t index)
{
    return 2 * index + 1;
}

typedef enum { EDGE_BEFORE, EDGE_AFTER, EDGE_COUNT } Edge;

typedef struct {
    /* On a base node, what took it from its place; on a side's node, what brought it. */
    Change *place[SIDE_COUNT];
    Change *edit[SIDE_COUNT], *form[SIDE_COUNT], *space[SIDE_COUNT];
    Runs runs[SIDE_COUNT][LIST_COUNT];
    bool is_dirty;  /* it or a descendant owns a change, or holds a closed pair */
    bool is_shared; /* by several words, so that only history_of may be used to change it */

    /* The rest is the merge's. */
    Node *twin;      /* the other side brought the same node */
    bool is_hidden;  /* and that one is written, as long as its change is live */
    bool is_united;  /* the twins differ, and the one that is written holds the items of both */
    bool is_doubled; /* both sides' versions are written */
    bool is_locked, is_marked;
    Node *lock_inside;    /* a locked descendant that the remote side no longer has */
    unsigned changed_by;  /* of a marked node or a unit: a bit for each side that changed it */
    Change *first_change; /* inside it, if both did */
    Run *followers[EDGE_COUNT]; /* the runs that go along with this moved node */
} NodeHistory;

typedef ARRAY(NodeHistory *) NodeHistories;

/* The histories of the nodes of a base and of its sides. All zeros at first. */
typedef struct {
    const Matching *matchings[SIDE_COUNT];   /* borrowed; NULL for a side that was not added */
    NodeHistories by_number[SIDE_COUNT + 1]; /* for each side's tree, then the base */
    Arena arena;
    Changes parts;
    Changes compounds;   /* in the base's order, once histories_finish has run */
    Nodes moved;         /* base nodes; twice if both sides moved them */
    bool failed;         /* memory ran out */
    NodeHistory scratch; /* what history_of gives then */
} Histories;

/* Records what one side did. The local side comes first. A lack of memory sets `failed`. */
void histories_add(Histories *histories, const Matching *matching, Side side);
/* Joins the parts into compounds. False if memory has run out, here or before. */
bool histories_finish(Histories *histories);
void histories_free(Histories *histories);

/* The node's history, made on demand. Never NULL: without memory it is `scratch`, and `failed` is
 * set. */
NodeHistory *history_of(Histories *histories, const Node *node);

/* The index of the node's tree in `by_number`. */
static inline size_t histories_tree_index(const Histories *histories, const Node *node)
{
    const Matching *local = histories->matchings[SIDE_LOCAL];
    if (node->list->tree == local->base)
        return SIDE_COUNT;
    return node->list->tree == local->other ? SIDE_LOCAL : SIDE_REMOTE;
}

/* The node's history if it has one, else NULL. */
static inline NodeHistory *history_at(const Histories *histories, const Node *node)
{
    const size_t tree = histories_tree_index(histories, node);
    return node->number < histories->by_number[tree].count
               ? histories->by_number[tree].items[node->number]
               : NULL;
}

/* The side's change that takes a base node from its place, or brings a node of its own; else NULL.
 * `node` may be NULL. */
static inline Change *place_of(const Histories *histories, const Node *node, Side side)
{
    const NodeHistory *history = node ? history_at(histories, node) : NULL;
    return history ? history->place[side] : NULL;
}

static inline Change *edit_of(const Histories *histories, const Node *node, Side side)
{
    const NodeHistory *history = history_at(histories, node);
    return history ? history->edit[side] : NULL;
}

static inline Node *twin_of(const Histories *histories, const Node *node)
{
    const NodeHistory *history = history_at(histories, node);
    return history ? history->twin : NULL;
}

static inline bool is_dirty(const Histories *histories, const Node *node)
{
    const NodeHistory *history = history_at(histories, node);
    return history && history->is_dirty;
}

/* What a side's matching says of a node of the base or of that side; see MatchFlag. */
static inline Node *partner_of(const Histories *histories, const Node *node, Side side)
{
    return matching_partner(histories->matchings[side], node);
}

static inline bool is_same(const Histories *histories, const Node *node, Side side)
{
    return matching_has(histories->matchings[side], node, MATCH_SAME);
}

static inline bool is_closed(const Histories *histories, const Node *node, Side side)
{
    return matching_has(histories->matchings[side], node, MATCH_CLOSED);
}

static inline bool is_moved(const Histories *histories, const Node *node, Side side)
{
    return matching_is_moved(histories->matchings[side], node);
}

static inline bool is_rebracketed(const Histories *histories, const Node *node, Side side)
{
    return matching_has(histories->matchings[side], node, MATCH_REBRACKETED);
}

static inline bool holds_match(const Histories *histories, const Node *node, Side side)
{
    return matching_has(histories->matchings[side], node, MATCH_HOLDS);
}

/* Whether it puts nodes into a list; then `first` is the side's. */
static inline bool change_brings(const Change *change)
{
    return change->kind == CHANGE_INSERT || change->kind == CHANGE_ARRIVE;
}

/* Whether it takes nodes out of a list. */
static inline bool change_takes(const Change *change)
{
    return change->kind == CHANGE_DELETE || change->kind == CHANGE_LEAVE;
}

/* Whether it does neither. Such a change is a compound by itself. */
static inline bool change_is_in_place(const Change *change)
{
    return change->kind >= CHANGE_EDIT;
}

static inline bool change_is_form_or_space(const Change *change)
{
    return change->kind == CHANGE_FORM || change->kind == CHANGE_SPACE;
}

/* Whether a part takes effect: neither it nor anything that it needs is cancelled. False
 * for NULL. */
static inline bool change_is_live(const Change *change)
{
    for (; change; change = change->needs) {
        if (change->compound->is_cancelled)
            return false;
        if (!change->needs)
            return !change->compound->skips_deletion || change->kind != CHANGE_DELETE;
    }
    return false;
}

/* Whether a node that `side` brought has a twin whose change takes effect. */
static inline bool has_live_twin(const Histories *histories, const Node *node, Side side)
{
    return change_is_live(place_of(histories, twin_of(histories, node), other_side(side)));
}

/* Whether a compound is not cancelled, and all that its parts need is live. */
bool compound_is_kept(const Change *compound);

/* The change that brings the run's first item, or else takes it. */
Change *run_first_change(const Histories *histories, const Run *run);

#endif
