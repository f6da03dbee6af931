/* The state that the steps of inferred matching share. Private to merge/diff.
 *
 * A step that runs out of memory sets `failed` and leaves a matching that is sound but poor. */
#ifndef PLEACH_DIFF_MATCHER_H
#define PLEACH_DIFF_MATCHER_H

#include "merge/diff/keys.h"
#include "merge/diff/matching.h"

typedef struct {
    Matching *matching;
    Keys *keys;
    size_t aligned;  /* how many changed pairs have had their children aligned */
    Nodes unsettled; /* base nodes whose pairs have free children in both versions */
    size_t budget;   /* comparisons left before the search gets narrow */
    size_t pairs;    /* how many were made or taken back, which tells whether a step did anything */
    bool failed;
} Matcher;

typedef enum {
    EVIDENCE_STRONG, /* clearly alike */
    EVIDENCE_WEAK,   /* in the same place, when nothing better was found anywhere */
} Evidence;

/* As ARRAY_PUSH and matching_open, but a lack of memory is kept in the matcher. */
void matcher_push(Matcher *matcher, Nodes *nodes, Node *node);
bool matcher_open(Matcher *matcher, Node *node);

/* MatchingHalf two free nodes. In a rewrite they are left closed if they can be. */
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
 * from the arrays. `base_siblings` is the list in which keys are judged; it may be NULL if the clue
 * uses none. */
void matcher_pair_unique(Matcher *matcher, const List *base_siblings, Nodes *base, Nodes *other,
                         Clue clue);
void matcher_drop_paired(const Matcher *matcher, Nodes *nodes);

#endif
