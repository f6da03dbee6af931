/* The state that the steps of inferred matching share. Private to merge/diff.
 *
 * A step that runs out of memory sets `failed` and leaves a matching that is sound but poor. */
#ifndef PLEACH_MATCHER_H
#define PLEACH_MATCHER_H

#include "merge/diff/inferred.h"

typedef struct {
    Matching *matching;
    Keys *keys;
    size_t aligned;  /* how many changed pairs have had their children aligned */
    Nodes unsettled; /* pairs that have unmatched children on both sides */
    size_t budget;   /* comparisons left before the search gets narrow */
    size_t pairs;    /* how many were made or taken back */
    bool failed;
} Matcher;

/* Degrees of likeness: the share of their words that two nodes have in common. */
static const float SOMEWHAT_ALIKE = 0.25F, CLEARLY_ALIKE = 0.5F, ALIKE_ANYWHERE = 0.7F,
                   NEARLY_EQUAL = 0.8F;

typedef enum {
    EVIDENCE_STRONG, /* clearly alike */
    EVIDENCE_WEAK,   /* in the same place, when nothing better was found anywhere */
} Evidence;

void matcher_push(Matcher *matcher, Nodes *nodes, Node *node);
bool matcher_open(Matcher *matcher, Node *node);

/* Links two nodes that have no partners. */
void matcher_pair(Matcher *matcher, Node *base, Node *other);
/* The same, on evidence that doubts.c is to judge. */
void matcher_guess(Matcher *matcher, Node *base, Node *other);

/* A way to pair nodes that have something in common. */
typedef struct {
    /* A node's value; 0 leaves the node out. */
    uint64_t (*fingerprint)(Matcher *matcher, const List *base_siblings, Node *node);
    /* Pairs two nodes with one value, or declines to. */
    void (*pair)(Matcher *matcher, Node *base, Node *other);
} Clue;

/* Offers the free nodes whose fingerprint occurs once on each side, and drops those that get paired
 * from the arrays. */
void matcher_pair_unique(Matcher *matcher, const List *base_siblings, Nodes *base, Nodes *other,
                         Clue clue);
void matcher_drop_paired(const Matcher *matcher, Nodes *nodes);

/* Matches the children of every changed pair that has not had its turn. */
void matcher_align_pending(Matcher *matcher);

/* siblings.c: matches the children of a changed pair. */
void align_children(Matcher *matcher, Node *base);
/* siblings.c: pairs what is left between stable children. */
void align_leftovers(Matcher *matcher, Node *base, Evidence evidence);

/* similar.c: pairs alike nodes of two sequences, keeping their order. `base_siblings` is NULL if
 * the nodes come from several lists. */
void pair_similar(Matcher *matcher, const List *base_siblings, const Nodes *base,
                  const Nodes *other, Evidence evidence);

/* similar.c: whether one of two elements is more like a child of the other than like that. */
bool one_wraps_other(Matcher *matcher, Node *a, Node *b, float likeness);

/* traits.c: pairs siblings by the words that only they share, in any order. */
void pair_by_traits(Matcher *matcher, const List *base_siblings, Nodes *base, Nodes *other);

typedef enum {
    PASSAGES_RELEASE, /* frees the words that continue a passage, but were paired where it was */
    PASSAGES_PAIR,
} PassageUse;

/* passages.c: finds runs of free words, in document order, that each version has once. */
void find_passages(Matcher *matcher, const Nodes *base, const Nodes *other, PassageUse use);

/* doubts.c: marks the pairs that are not sure. */
void mark_doubts(Matcher *matcher);

/* moves.c: finds wraps, unwraps, splits and joins, then moves over any distance. */
void match_moves(Matcher *matcher);

#endif
