/* Comparing two elements as bytes, which is many times quicker than matching their words. */
#ifndef PLEACH_DIFF_NEAR_COPIES_H
#define PLEACH_DIFF_NEAR_COPIES_H

#include "model/tree/tree.h"

/* From the least alike to the most. */
typedef enum {
    COPY_NONE,
    COPY_NEAR,        /* most of it is the same */
    COPY_RETOUCHED,   /* and only names of elements differ, or a word or two at a time in prose */
    COPY_REFORMATTED, /* only white space differs */
} CopyKind;

/* Reads no further than it needs to tell whether `other` is at least the `wanted` kind of copy, so
 * the answer is no higher than COPY_NEAR if that is wanted. */
CopyKind near_copy_kind(const Node *base, const Node *other, CopyKind wanted);

/* Whether two elements have the same tags, and nothing between them differs but prose. */
bool near_copy_has_same_markup(const Node *base, const Node *other);

/* Hashes of the first and the last few words of a node, whatever their layout and markup. */
typedef struct {
    uint64_t first, last;
    bool are_full; /* it has enough words for both */
} TextEnds;

/* `size` is how many bytes of each end count, at most NEAR_COPY_TELLING_END. */
TextEnds near_copy_ends(const Node *node, size_t size);

#endif
