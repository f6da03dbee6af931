/* Passages: words that left one parent and turned up in another. A few words in a row that each
 * version has just once are the seed, which grows for as long as the words are equal. */
#ifndef PLEACH_DIFF_PASSAGES_H
#define PLEACH_DIFF_PASSAGES_H

#include "merge/diff/matcher.h"

/* Finds runs of free words, in document order, that each version has once. */
void passages_find(Matcher *matcher, const Nodes *base, const Nodes *other, PassageUse use);

#endif
