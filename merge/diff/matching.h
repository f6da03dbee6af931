/* A matching: which nodes of a base are which nodes of another version. Two stages can make one,
 * recorded.h and inferred.h, and all that follows reads it without knowing which did.
 *
 * Only what differs is opened, so the nodes inside an unchanged pair have no partners;
 * matching_counterpart finds them. Unless they say otherwise, functions take a node of either tree.
 *
 * Invariants of a finished matching, which matching_assert_sound checks:
 *   1. Pairs are mutual, and both partners have the same flags but for MATCH_HOLDS.
 *   2. Partners that are MATCH_SAME have equal bytes.
 *   3. The stable children of two partners are paired with each other, in order.
 *   4. Each node in `changed` has a partner, and both are open or leaves. */
#ifndef PLEACH_DIFF_MATCHING_H
#define PLEACH_DIFF_MATCHING_H

#include "model/lineage/trace.h"
#include "model/tree/tree.h"

typedef enum {
    MATCH_SAME = 1,        /* it has its partner's bytes */
    MATCH_STABLE = 2,      /* it has kept its parent and its order; otherwise it was moved */
    MATCH_REBRACKETED = 4, /* it stayed in the text while tags or breaks around it changed */
    MATCH_HOLDS = 8,       /* while it had no partner, a descendant got one */
    MATCH_INFERRED = 16,   /* if it was moved, nobody recorded that */
    MATCH_DOUBTFUL = 32,   /* another node could as well be its partner, or none */
    MATCH_GUESSED = 64, /* for inference: likeness or place paired it, which is yet to be judged */
    MATCH_CLOSED = 128, /* it differs from its partner, and their children are not matched */
    MATCH_REFORMATTED = 256, /* it is closed, and known to differ only in white space */
    MATCH_LISTED = 512,      /* only while matching_tidy runs */
} MatchFlag;

/* One tree's half of a matching, indexed by Node.number. */
typedef struct {
    const Tree *tree;
    Nodes partners;
    ARRAY(uint16_t) flags;
} MatchingHalf;

/* Borrows the trees. If memory runs out, `failed` is set and the matching stays sound but poor. */
typedef struct {
    Tree *base, *other;
    MatchingHalf links[2]; /* of `base`, then of `other` */
    Nodes changed; /* base nodes that differ from their partners; both are open, or leaves */
    bool failed;

    /* For inference in a large document; see shortcuts.c and rewrite.c. */
    bool may_close;
    Nodes closed;           /* base nodes that are MATCH_CLOSED, and not among `changed` */
    size_t inferred;        /* how many of `changed` are done with */
    size_t unexplained;     /* bytes that nothing quicker than likeness could pair */
    bool is_rewrite;        /* hardly any of the base's wording is left */
    char apart[CACHE_LINE]; /* from the other side's matching, which another core writes */
} Matching;

/* Pairs the roots, and nothing else. */
void matching_init(Matching *matching, Tree *base, Tree *other);
void matching_free(Matching *matching);

/* NULL too for a node of a third tree. */
static inline Node *matching_partner(const Matching *matching, const Node *node)
{
    const MatchingHalf *links = &matching->links[node->list->tree != matching->base];
    return links->tree == node->list->tree && node->number < links->partners.count
               ? links->partners.items[node->number]
               : NULL;
}

/* Whether the node has any of the flags. */
static inline bool matching_has(const Matching *matching, const Node *node, unsigned flags)
{
    const MatchingHalf *links = &matching->links[node->list->tree != matching->base];
    return links->tree == node->list->tree && node->number < links->flags.count &&
           (links->flags.items[node->number] & flags);
}

static inline bool matching_is_moved(const Matching *matching, const Node *node)
{
    return matching_partner(matching, node) && !matching_has(matching, node, MATCH_STABLE);
}

/* Whether neither the node nor anything inside it has a partner. */
static inline bool matching_is_unrelated(const Matching *matching, const Node *node)
{
    return !matching_partner(matching, node) && !matching_has(matching, node, MATCH_HOLDS);
}

/* How sure the node's pair is, in the terms of a lineage. */
static inline Basis matching_basis(const Matching *matching, const Node *node)
{
    if (matching_has(matching, node, MATCH_DOUBTFUL))
        return BASIS_DOUBTFUL;
    return matching_is_moved(matching, node) && matching_has(matching, node, MATCH_INFERRED)
               ? BASIS_INFERRED
               : BASIS_PLAIN;
}

/* Finds the node in the other tree that `node` is; `*found` is NULL if none. False if memory
 * runs out. */
bool matching_counterpart(const Matching *matching, const Node *node, Node **found);

/* The items between two stable neighbours, as ranges of indices in a list and in its partner's. */
typedef struct {
    const List *base, *other;
    Span before, after;
    bool has_begun;
} Stretch;

/* Steps to the next stretch, empty ones included. Start with the two lists and zeros. */
bool matching_next_stretch(const Matching *matching, Stretch *stretch);

/* The rest is for the stages. */

/* Opens a node. False if it is too deep, or if memory runs out, which sets `failed`. */
bool matching_open(Matching *matching, Node *node);

/* Whether the node is free: it has no partner, and lies in no unchanged or closed pair. */
bool matching_is_free(const Matching *matching, const Node *node);

/* MatchingHalf two free nodes, and adds the base's to `changed` if they differ. */
void matching_pair(Matching *matching, Node *base, Node *other);
/* MatchingHalf two free nodes that differ, without opening them. */
void matching_pair_closed(Matching *matching, Node *base, Node *other);

/* Makes a closed pair a changed one, for inferred_match to open. It stays in `closed` until
 * matching_tidy. */
void matching_reopen(Matching *matching, Node *base);

/* Whether the texts are long enough for time to matter. */
bool matching_is_large(const Matching *matching);

/* Takes back a pair of leaves or of equal nodes. It stays in `changed` until matching_tidy. */
void matching_unpair(Matching *matching, const Node *node);
/* Drops from `changed` and `closed` the nodes that do not belong there any more. */
void matching_tidy(Matching *matching);

/* Sets flags on a node and its partner, if it has one. */
void matching_mark(Matching *matching, const Node *node, unsigned flags);

/* Decides which of the paired children of two partners are stable: as many as are in order. With
 * `moves`, how often each of the base's is known to have moved, the least moved ones come first. */
void matching_settle_order(Matching *matching, const List *base, const List *other,
                           const Offsets *moves);

/* Checks the invariants above. It does nothing under NDEBUG, or if memory has run out. */
void matching_assert_sound(const Matching *matching);

#endif
