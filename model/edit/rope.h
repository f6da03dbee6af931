/* Editable text that knows its lines and the shape of its element tree.
 *
 * The text is a row of chunks, which point into the loaded bytes until they are edited. A balanced
 * tree over them sums bytes, lines, characters and nesting. So an offset, a line, a parent or a
 * matching tag is found in logarithmic time, with no memory for any node. Chunks are summed lazily,
 * from the start up to the furthest place that has been asked about; that is why queries take a
 * rope that is not const. */
#ifndef PLEACH_EDIT_ROPE_H
#define PLEACH_EDIT_ROPE_H

#include "model/edit/lexer.h"
#include "model/support/array.h"
#include "model/support/buffer.h"

typedef struct {
    ARRAY(struct Chunk) chunks;
    struct Sums *tree; /* node i has the children 2i and 2i+1; chunk c is node leaves + c */
    size_t leaves;     /* a power of two */
    size_t summed;     /* how many chunks have more than their size summed */
    char line_end;     /* the byte that lines are counted by */
} Rope;

/* Borrows `text` until rope_free, which is due whether or not this succeeds. */
bool rope_init(Rope *rope, Slice text, char line_end);
void rope_free(Rope *rope);

size_t rope_size(const Rope *rope);

/* The span must lie in the text. False, with the text unchanged, if memory runs out; here and in
 * rope_init, a text of 4 GiB counts as that. */
bool rope_replace(Rope *rope, Span span, Slice text);

/* The contiguous bytes from `offset` to the end of its chunk; empty at the end of the text. */
Slice rope_bytes_at(const Rope *rope, size_t offset);
/* NUL outside the text. */
char rope_byte(const Rope *rope, size_t offset);
/* Whether these bytes stand at `offset`. For assertions. */
bool rope_has_at(const Rope *rope, size_t offset, Slice bytes);
/* Appends the span, cut to the size of the text. */
void rope_read(const Rope *rope, Span span, Buffer *out);

/* Sums a few more chunks. False if all were summed already. */
bool rope_sum_more(Rope *rope);

static inline bool rope_is_summed(const Rope *rope)
{
    return rope->summed == rope->chunks.count;
}

/* What the text before `offset` adds up to. */
typedef struct {
    size_t lines, characters;
    size_t depth; /* open elements */
    LexState state;
} RopeTally;

RopeTally rope_tally(Rope *rope, size_t offset);

/* The start of a line, counted from 0; NO_OFFSET if there is no such line. */
size_t rope_line_start(Rope *rope, size_t line);

/* The first offset after `offset`, or the last before it, at which fewer than `depth` elements are
 * open; NO_OFFSET if there is none. */
size_t rope_next_shallower(Rope *rope, size_t offset, size_t depth);
size_t rope_previous_shallower(Rope *rope, size_t offset, size_t depth);

/* The last offset up to `offset` whose state is LEX_TEXT, in the subset or outside it as asked;
 * 0 if there is none. */
size_t rope_previous_text(Rope *rope, size_t offset, bool in_subset);
/* The first such offset from `offset` on, or the end of the text. */
size_t rope_next_text(Rope *rope, size_t offset, bool in_subset);

#endif
