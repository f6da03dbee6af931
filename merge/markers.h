/* git's conflict markers. */
#ifndef PLEACH_MARKERS_H
#define PLEACH_MARKERS_H

#include "model/kinds.h"
#include "model/support/buffer.h"

enum { DEFAULT_MARKER_SIZE = 7 };

/* Appends the lines that two texts share, and both versions of the others between markers. Taking
 * one side of every hunk gives that text, with a final line end if it ends in a hunk. */
bool write_markers(const Slice texts[SIDE_COUNT], const char *const labels[SIDE_COUNT],
                   size_t marker_size, Buffer *out, Error *error);

/* The length of the first marker that opens a conflict; 0 if there is none. */
size_t markers_size(Slice text);

/* Whether the base has conflicts that a side has settled: git's merge of several common ancestors
 * is such a base. */
bool markers_only_in(Slice base, Slice local, Slice remote);

/* Appends the text with one half of each conflict. False if its markers do not pair up. */
bool markers_take_half(Slice text, Side half, Buffer *out);

#endif
