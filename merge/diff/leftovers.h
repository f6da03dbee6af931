/* What the matching of siblings has left without partners, and so may have moved. */
#ifndef PLEACH_DIFF_LEFTOVERS_H
#define PLEACH_DIFF_LEFTOVERS_H

#include "merge/diff/matcher.h"

/* A node without a partner whose parent has one. Two with the same zone follow the same unchanged
 * piece of the base, so they stand in the same place in the text, whatever tags are around them. */
typedef struct {
    Node *node;
    size_t zone; /* an offset in the base */
} Leftover;

/* Release with ARRAY_FREE. */
typedef ARRAY(Leftover) Leftovers;

/* Replaces both versions' leftovers, in the order of their zones. Returns whether both have any;
 * if not, nothing can have moved and the lists mean nothing. */
bool leftovers_list(Matcher *matcher, Leftovers *base, Leftovers *other);

typedef enum { GATHER_BLOCKS, GATHER_WORDS } Gathered;

/* Replaces `nodes` by the leftovers and their descendants down to `levels` below them, as far as
 * they have no partners. */
void leftovers_gather(Matcher *matcher, const Leftovers *leftovers, size_t levels, Gathered wanted,
                      Nodes *nodes);

/* Whether the node is buried: its parent was itself deleted or inserted. */
bool leftovers_is_buried(const Matcher *matcher, const Node *node);

#endif
