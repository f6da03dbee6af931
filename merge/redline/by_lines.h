/* The amendments of source files, and of XML that is not well-formed. Private to merge/redline. */
#ifndef PLEACH_REDLINE_BY_LINES_H
#define PLEACH_REDLINE_BY_LINES_H

#include "merge/redline/drafting.h"

/* Appends the amendments, without their lines. It does not use the matching. */
void by_lines_amend(Drafting *drafting);

#endif
