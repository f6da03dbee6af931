/* Which line ends a text has. */
#ifndef PLEACH_SOURCE_LINE_ENDS_H
#define PLEACH_SOURCE_LINE_ENDS_H

#include "model/support/slice.h"

typedef enum {
    LINE_ENDS_NONE,
    LINE_ENDS_LF,
    LINE_ENDS_CRLF,
    LINE_ENDS_CR,
    LINE_ENDS_MIXED
} LineEnds;

LineEnds line_ends_of(Slice text);
/* "\n" unless `ends` is CRLF or CR. */
const char *line_ends_string(LineEnds ends);

#endif
