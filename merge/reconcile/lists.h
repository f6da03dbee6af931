/* Merging two edits of a value that is a list, such as "note wide" or "fill:red;stroke:none". */
#ifndef PLEACH_RECONCILE_LISTS_H
#define PLEACH_RECONCILE_LISTS_H

#include "model/support/buffer.h"
#include "model/tree/tree.h"

/* The rule that makes an attribute's value, or a word, a list; NULL if there is none. */
const Statement *lists_rule_of(const Node *node);

/* Appends `base` with the changes that `first` and `second` made to its items. False, with `out` as
 * it was, if those meet; running out of memory sets out->failed. */
bool lists_merge(const Statement *rule, Slice base, Slice first, Slice second, Buffer *out);

#endif
