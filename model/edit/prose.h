/* The words of a document that a dictionary should know. */
#ifndef PLEACH_EDIT_PROSE_H
#define PLEACH_EDIT_PROSE_H

#include "model/edit/document.h"

/* Its slices last for one call of the visitor. */
typedef struct {
    Span span;
    Slice text;
    Slice language; /* by the nearest xml:lang or lang; empty if there is none */
} ProseWord;

/* Returns whether to go on. */
typedef bool (*ProseVisitor)(void *context, ProseWord word);

/* Visits, in order, the words that end in `range` or at its start. Markup, comments, code and
 * listings are left out, and so is what looks like an address or an identifier. Forgets the
 * document's peeks as it goes if `range` is large. False if memory runs out. */
bool prose_each_word(Document *document, Span range, ProseVisitor visit, void *context);

#endif
