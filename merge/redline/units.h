/* Units: the nodes that are compared as one run of tokens and make one amendment, such as a
 * paragraph or a small record. Private to merge/redline.
 *
 * These may open nodes. A lack of memory sets Drafting.failed or Matching.failed. */
#ifndef PLEACH_REDLINE_UNITS_H
#define PLEACH_REDLINE_UNITS_H

#include "merge/redline/drafting.h"

/* Whether two partners are a unit. If not, both are open, and their children are to be compared. */
bool units_is_unit(Drafting *drafting, Node *older, Node *newer);

/* Whether a node has no partner, and is mainly a pair of tags that came or went around others. */
bool units_is_wrapper(Drafting *drafting, Node *node);

/* Whether a node has no partner and is no wrapper, so that all of it came or went. False for NULL.
 */
bool units_is_lone(Drafting *drafting, Node *node);

/* Whether a lone node has words from another, as after a split or before a join. */
bool units_is_fragment(Drafting *drafting, Node *node);

/* Whether two lone nodes read best as one that has changed. `are_alone` is whether nothing else
 * came or went at their place. */
bool units_is_replacement(Drafting *drafting, Node *older, Node *newer, bool are_alone);

/* In bytes. What comes or goes and is larger is shown as it stands, and not split into tokens. */
enum { UNITS_LARGEST_TOKENIZED = 256 << 10 };

#endif
