/* Characters, words, lines and indentation of a document, whatever its format. */
#ifndef PLEACH_LINES_H
#define PLEACH_LINES_H

#include "model/edit/document.h"

/* The first place the cursor may be: after a byte order mark. */
size_t first_position(Document *document);

/* One grapheme on or back; CRLF is one. They stop at the ends. */
size_t next_position(Document *document, size_t offset);
size_t previous_position(Document *document, size_t offset);

size_t next_word_position(Document *document, size_t offset);
size_t previous_word_position(Document *document, size_t offset);
/* The run of word characters around `offset`; may be empty. */
Span word_at(Document *document, size_t offset);

size_t start_of_line(Document *document, size_t offset);
/* Before the line's end-of-line characters. */
size_t end_of_line(Document *document, size_t offset);
/* Both count from 1, and stop at the last line and at the line's end. */
size_t offset_of_position(Document *document, Position position);
Position position_at(Document *document, size_t offset);

/* The spaces and tabs that the line of `offset` starts with. */
Span indentation_at(Document *document, size_t offset);

/* The first offset from `offset` on, or the last up to it, with no white space in between. */
size_t skip_space_forwards(Document *document, size_t offset);
size_t skip_space_backwards(Document *document, size_t offset);

static inline bool starts_fence(Slice line)
{
    return slice_has_at(line, 0, "```") || slice_has_at(line, 0, "~~~");
}

/* In plain text: whether `offset` lies between the fences of a code block. */
bool is_fenced(Document *document, size_t offset);

/* Whether only indentation stands before `offset` on its line. */
bool starts_its_line(Document *document, size_t offset);

#endif
