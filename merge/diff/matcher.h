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
    size_t pairs;
    bool failed;
} Matcher;

typedef enum {
    EVIDENCE_STRONG, /* clearly alike */
    EVIDENCE_WEAK,   /* in the same place, when nothing better was found anywhere */
} Evidence;

void matcher_push(Matcher *matcher, Nodes *nodes, Node *node);
bool matcher_open(Matcher *matcher, Node *node);

/* Links two nodes that have no partners. */
void matcher_pair(Matcher *matcher, Node *base, Node *other);

/* A node's value for matcher_pair_unique; 0 leaves the node out. */
typedef uint64_t (*Fingerprint)(Matcher *matcher, const List *base_siblings, Node *node);

/* Pairs free nodes whose fingerprint occurs once on each side, and drops them from the arrays. */
void matcher_pair_unique(Matcher *matcher, const List *base_siblings, Nodes *base, Nodes *other,
                         Fingerprint fingerprint);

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

/* moves.c: finds wraps, unwraps, splits and joins, then moves over any distance. */
void match_moves(Matcher *matcher);

#endif
