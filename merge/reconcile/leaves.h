/* Writing a word, a name or an attribute that one side or both have edited. */
#ifndef PLEACH_RECONCILE_LEAVES_H
#define PLEACH_RECONCILE_LEAVES_H

#include "merge/reconcile/state.h"

/* Appends the part of a base node that `part_of` names, with the live edits of both sides. */
void leaves_write_edited(const Merge *merge, const Node *base, Slice (*part_of)(const Node *),
                         Buffer *out);

void leaves_write_attribute(const Merge *merge, const Node *base, Buffer *out);

/* Appends two versions of a base node, with the white space that should part them. */
void leaves_write_both(const Node *base, Slice first, Slice second, Buffer *out);

/* Of two rival words that both close a clause, the first without the punctuation that does. */
Slice leaves_leading_word(Slice first, Slice second);

#endif
