/* The edits that take an amendment back. Each function appends to the reversals of the last
 * amendment, and does nothing without REDLINE_WITH_REVERSALS. Private to merge/redline. */
#ifndef PLEACH_REDLINE_REVERSALS_H
#define PLEACH_REDLINE_REVERSALS_H

#include "merge/redline/blocks.h"
#include "merge/redline/drafting.h"

/* One edit, which puts `text` at `place` in the newer text. */
void reversals_add(Drafting *drafting, Span place, Slice text);

/* Restores the amendment's older text, but for `blocks`: older nodes in it that are compared by
 * themselves, and so stay as the newer version has them. */
void reversals_add_change(Drafting *drafting, const Amendment *amendment, const Nodes *blocks);

/* Restores an element's end tag, which must follow a change of its start tag. */
void reversals_add_end_tag(Drafting *drafting, const Node *older, const Node *newer);

/* Takes the newer node back to its old place. Adds nothing if that is gone. */
void reversals_add_move(Drafting *drafting, const Node *older, const Node *newer);

/* Removes nodes that only the newer version has, or restores at the start of `place` those that
 * only the older has. */
void reversals_add_nodes(Drafting *drafting, Age age, Siblings nodes, Span place);

/* The same for the tags of a wrapper alone, which are restored around `place`. */
void reversals_add_wrapper(Drafting *drafting, Age age, const Node *wrapper, Span place);

/* Where an older node belongs in the newer text: after the nearest earlier sibling that is stable,
 * or first in its parent. NO_OFFSET if that is gone, or written <a/>. */
size_t reversals_place_of_return(const Matching *matching, const Node *older);

#endif
