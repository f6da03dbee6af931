/* Writing and reading git's conflict markers. */
#ifndef PLEACH_MARKERS_MARKERS_H
#define PLEACH_MARKERS_MARKERS_H

#include "merge/request/options.h"
#include "model/support/buffer.h"

enum { DEFAULT_MARKER_SIZE = 7 }; /* git's */

typedef enum {
    MARKERS_MERGE,  /* the two sides */
    MARKERS_DIFF3,  /* and the base between them */
    MARKERS_ZDIFF3, /* the same, but lines that both sides start or end with stand outside */
} MarkerStyle;

/* Zeros stand for the defaults. The labels are borrowed. */
typedef struct {
    size_t size;
    MarkerStyle style;
    const char *labels[VERSION_COUNT];
} Markers;

/* By git's name for it. */
bool marker_style_parse(const char *name, MarkerStyle *style, Error *error);

typedef enum { SPACE_IS_CONTENT, SPACE_IS_LAYOUT } Spacing;

/* Appends the lines that the sides' texts share, and both versions of the others between markers.
 * Taking one side of every hunk gives that text, with a final line end if it ends in a hunk; where
 * the two differ in layout alone, it is the local one. No hunk is blank. The base counts only for
 * the styles that show it, and every label is needed. */
bool markers_write(const Slice versions[VERSION_COUNT], const Markers *markers, Spacing spacing,
                   Buffer *out, Error *error);

/* The length of the first marker that opens a conflict; 0 if there is none. */
size_t markers_size(Slice text);

/* Whether the base has conflicts that a side has settled: git's merge of several common ancestors
 * is such a base. */
bool markers_only_in(Slice base, Slice local, Slice remote);

/* Appends the text with one half of each conflict. False if it has no markers, or they do not pair
 * up. A lack of memory shows in `out`. */
bool markers_take_half(Slice text, Side half, Buffer *out);

#endif
