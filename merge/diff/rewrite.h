/* Large documents that were written anew, as by a translation. */
#ifndef PLEACH_DIFF_REWRITE_H
#define PLEACH_DIFF_REWRITE_H

#include "merge/diff/matcher.h"

/* To be told of siblings that only likeness could pair. Once those are many, finds out whether the
 * document was rewritten, and sets Matching.is_rewrite. */
void rewrite_note_unexplained(Matcher *matcher, const Nodes *base, const Nodes *other);

/* Pairs two equally long rows of free nodes by their place, as far as names and strong keys agree.
 * Each pair that differs is in doubt. */
void rewrite_pair_in_place(Matcher *matcher, const Nodes *base, const Nodes *other);

#endif
