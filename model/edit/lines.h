/* Characters, words, lines and indentation of a document, whatever its format. */
#ifndef PLEACH_EDIT_LINES_H
#define PLEACH_EDIT_LINES_H

#include "model/edit/document.h"
#include "model/support/text.h"

/* The first place the cursor may be: after a byte order mark. */
size_t lines_first_position(Document *document);

/* One grapheme on or back; CRLF is one. They stop at the ends. */
size_t lines_next_position(Document *document, size_t offset);
size_t lines_previous_position(Document *document, size_t offset);

/* Past white space, and then past a run of word characters or of other signs. */
size_t lines_next_word(Document *document, size_t offset);
size_t lines_previous_word(Document *document, size_t offset);
/* The run of word characters around `offset`; may be empty. */
Span lines_word_at(Document *document, size_t offset);

size_t lines_start_of(Document *document, size_t offset);
/* Before the line's end-of-line characters. */
size_t lines_end_of(Document *document, size_t offset);
/* It stops at the last line, and at the line's end. */
size_t lines_offset_of_position(Document *document, Position position);
Position lines_position_at(Document *document, size_t offset);

/* The spaces and tabs that the line of `offset` starts with. */
Span lines_indentation_at(Document *document, size_t offset);

/* The first offset from `offset` on, or the last up to it, with no white space in between. */
size_t lines_skip_space_forwards(Document *document, size_t offset);
size_t lines_skip_space_backwards(Document *document, size_t offset);

/* As in Markdown. */
static inline bool lines_starts_fence(Slice line)
{
    return slice_has_at(line, 0, "```") || slice_has_at(line, 0, "~~~");
}

/* In plain text: whether `offset` lies between the fences of a code block. Fences are counted only
 * in the 256 KiB before it. */
bool lines_is_fenced(Document *document, size_t offset);

/* Whether only indentation stands before `offset` on its line. */
bool lines_is_first_on_line(Document *document, size_t offset);

#endif
