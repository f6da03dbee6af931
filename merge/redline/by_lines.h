#ifndef PLEACH_REDLINE_BY_LINES_H
#define PLEACH_REDLINE_BY_LINES_H

#include "merge/redline/strokes.h"

/* For source files, and for XML that is not well-formed. */
void amendments_by_lines(Drafting *drafting);

#endif
