/* What each side did, kept in the histories of the base's nodes.
 *
 * However many operations were recorded, a history holds their net effect: changes that do not
 * overlap, each on a run of siblings. Changes that only make sense together (the two halves of a
 * move, a new wrapper and what it wraps, words and their replacement) are parts of one whole, and a
 * merge keeps or cancels wholes. */
#ifndef PLEACH_CHANGES_HISTORY_H
#define PLEACH_CHANGES_HISTORY_H

#include "merge/diff/diff.h"

typedef enum {
    CHANGE_INSERT,
    CHANGE_DELETE,
    CHANGE_LEAVE,  /* the source of a move */
    CHANGE_ARRIVE, /* its destination */
    CHANGE_EDIT,   /* of a leaf's characters or an element's name */
    CHANGE_FORM,   /* inserts or deletes the closing tag */
    CHANGE_SPACE,  /* all the gaps between the owner's children */
} ChangeKind;

typedef struct Change Change;
struct Change {
    ChangeKind kind;
    Side side;
    bool is_layout; /* it does not alter what the document says */
    Node *owner;    /* the base node whose history holds it */
    Node *first;    /* of `count` siblings: the side's if they come, else the base's */
    size_t count;
    Span before, after; /* in the base's text and in the side's */
    Change *whole;      /* the first part; may be itself */
    Change *next_part;
    Change *needs; /* it is cancelled whenever that one is */

    /* The rest is the merge's, and counts on a whole only. */
    size_t index; /* in Histories.wholes */
    Change *echo; /* of an edit: the other side's, if it is the same */
    Node *lock;   /* the lock that cancels it */
    size_t cause; /* the number, from 1, of the conflict that cancels it */
    bool is_in_conflict;
    bool is_cancelled;
    bool is_redundant; /* the other side has reached the same result in another way */
    bool is_wanted;    /* it is being restored, so its rivals give way */
    bool is_dropped;   /* a person cancelled it alone */
    bool spares;       /* it inserts but no longer deletes */
};

typedef ARRAY(Change *) Changes;

/* What one side has in place of the base's items between two stable ones. */
typedef struct {
    Side side;
    const List *base, *own;
    Span before, after; /* ranges of indices in those lists */
    /* Orders runs in the base list: 2i is the gap before item i, and 2i+1 the item itself. */
    size_t position;
    bool has_words, deletes, brings_moved;
    bool leads; /* it goes before the other side's run in its gap, whichever side is first */
    bool rides; /* it goes wherever the other side moved its surroundings */
} Run;

typedef struct {
    Run *items;
    size_t count;
} Runs;

typedef enum { RIDES_BEFORE, RIDES_AFTER, RIDE_COUNT } Ride;

typedef struct {
    /* On a base node, what took it from its place; on a side's node, what brought it. */
    Change *place[SIDE_COUNT];
    Change *edit[SIDE_COUNT], *form[SIDE_COUNT], *space[SIDE_COUNT];
    Runs runs[SIDE_COUNT][LIST_COUNT];
    bool is_dirty;  /* it or a descendant owns a change */
    bool is_shared; /* by several words, so that only history_of may be used to change it */

    /* The rest is the merge's. */
    Node *twin;       /* the other side brought the same node */
    bool is_shadowed; /* and that one is written */
    bool is_united;   /* the twins differ, and the one that is written holds the items of both */
    bool is_doubled;  /* both sides' versions are written */
    bool is_locked, is_marked;
    Node *lock_inside;  /* a locked descendant that the remote side no longer has */
    unsigned contest;   /* a bit for each side that changed it, as a mark or unit */
    Change *contestant; /* the first such change */
    Run *riders[RIDE_COUNT];
} NodeHistory;

typedef ARRAY(NodeHistory *) NodeHistories;

/* The histories of the nodes of a base and of its sides. All zeros at first. */
typedef struct {
    const Matching *matchings[SIDE_COUNT];   /* borrowed; NULL for a side that was not added */
    NodeHistories by_number[SIDE_COUNT + 1]; /* for each side's tree, then the base */
    Arena arena;
    Changes parts;
    Changes wholes; /* in the base's order, once histories_finish has run */
    Nodes moved;    /* base nodes; twice if both sides moved them */
    bool failed;    /* memory ran out */
    NodeHistory spare;
} Histories;

/* Records what one side did. The local side comes first. */
void histories_add(Histories *histories, const Matching *matching, Side side);
bool histories_finish(Histories *histories);
void histories_free(Histories *histories);

/* The node's history, made on demand. Never NULL: without memory it is a spare, and `failed` is
 * set. */
NodeHistory *history_of(Histories *histories, const Node *node);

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

static inline Change *place_of(const Histories *histories, const Node *node, Side side)
{
    const NodeHistory *history = node ? history_at(histories, node) : NULL;
    return history ? history->place[side] : NULL;
}

/* What a side's matching says of a node of the base or of that side. */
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

static inline bool change_is_live(const Change *change)
{
    for (; change; change = change->needs) {
        if (change->whole->is_cancelled)
            return false;
        if (!change->needs)
            return !change->whole->spares || change->kind != CHANGE_DELETE;
    }
    return false;
}

#endif
