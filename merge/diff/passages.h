/* Passages: words that left one parent and turned up in another. */
#ifndef PLEACH_DIFF_PASSAGES_H
#define PLEACH_DIFF_PASSAGES_H

#include "merge/diff/matcher.h"

typedef enum {
    PASSAGES_RELEASE, /* frees the words that continue a passage, but were paired where it was */
    PASSAGES_PAIR,
} PassageUse;

/* Finds the passages among two arrays of free words, each in document order. */
void passages_find(Matcher *matcher, const Nodes *base, const Nodes *other, PassageUse use);

#endif
