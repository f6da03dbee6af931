/* Lines, columns and excerpts of UTF-8 text. LF, CRLF and CR each end a line. */
#ifndef PLEACH_SUPPORT_TEXT_H
#define PLEACH_SUPPORT_TEXT_H

#include "model/support/unicode.h"

/* Both count from 1; a column is a character. */
typedef struct {
    size_t line, column;
} Position;

/* The positions at evenly spaced offsets of one text, as far as it has been asked about. All zeros
 * at first; release with ARRAY_FREE. */
typedef ARRAY(Position) PositionIndex;

Slice text_trim_space(Slice text);

/* An offset past the end counts as the end, and a byte order mark takes no column. */
Position position_of(Slice text, size_t offset);
/* The same for a place after `from`, whose position is known: cheap for many places in order. */
Position position_from(Slice text, size_t from, Position position, size_t offset);
/* The same again, and cheap for many places in any order. Short of memory it is only slower. */
Position position_index_find(PositionIndex *index, Slice text, size_t offset);

/* The start of the line that holds `offset`. */
size_t text_line_start(Slice text, size_t offset);
/* The start of the line after the one that holds `offset`, or text.size. */
size_t text_next_line(Slice text, size_t offset);

/* Appends `text` with all that a terminal would act on, but tabs, spelled as \x1B or \u202E. */
void text_add_printable(Buffer *buffer, Slice text);

/* Appends `text` on one line, runs of white space as one space, cut to `limit` characters. */
void text_add_excerpt(Buffer *buffer, Slice text, size_t limit);

#endif
