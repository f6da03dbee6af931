/* The amendments of XML and text, from their matching. Private to merge/redline. */
#ifndef PLEACH_REDLINE_BY_NODES_H
#define PLEACH_REDLINE_BY_NODES_H

#include "merge/redline/drafting.h"

/* Appends the amendments, in no particular order and without their lines. */
void by_nodes_amend(Drafting *drafting);

#endif
