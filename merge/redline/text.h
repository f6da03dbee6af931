/* Redlines as text, for a terminal or a pipe. No control character of a document gets through. */
#ifndef PLEACH_REDLINE_TEXT_H
#define PLEACH_REDLINE_TEXT_H

#include "merge/redline/redline.h"

typedef enum {
    MARKS_BRACKETS, /* [-old-]{+new+} */
    MARKS_COLOUR,
} Marks;

typedef struct {
    Marks marks;
    size_t width; /* at which prose is wrapped; 0 for never */
} TextLook;

/* Appends each amendment: a line that says where it is, and its text, indented. */
void redlines_write_text(const Redlines *redlines, TextLook look, Buffer *out);

/* Appends a line for each file, and their sum. */
void redlines_write_stat(const Redlines *redlines, TextLook look, Buffer *out);

/* Appends what there is to say of a file besides its amendments, such as "renamed from a.xml"; it
 * may be nothing. */
void file_redline_describe(const FileRedline *file, Buffer *out);

#endif
