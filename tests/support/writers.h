/* Books in which every word is typed once, so that counting shows what a merge lost or doubled. */
#ifndef PLEACH_WRITERS_H
#define PLEACH_WRITERS_H

#include "tests/support/chance.h"

enum { MOST_WORDS = 4000 };

/* Set the chance, zero the rest. A word is w and its number. */
typedef struct {
    Chance chance;
    size_t words;
    bool has_moved;
    bool is_deleted[MOST_WORDS];
    size_t deleter[MOST_WORDS];
} Writers;

/* Replaces `text` by a new book. */
void writers_begin(Writers *writers, Buffer *text);
/* One edit: words come and go, or a paragraph is moved, wrapped, split or joined. */
void writers_edit(Writers *writers, size_t writer, Buffer *text);

size_t count_word(Slice text, size_t word);
void splice(Buffer *text, Span span, Slice with);

#endif
