/* Syntax highlighting of XML, by the states of the editor's lexer. */
#ifndef PLEACH_EDITOR_HIGHLIGHTING_H
#define PLEACH_EDITOR_HIGHLIGHTING_H

#include "model/edit/lexer.h"
#include "ui/screen/paint.h"

/* All zeros is the start of a document; to start elsewhere, set `state`. */
typedef struct {
    LexState state;
    bool in_reference;
} Highlighter;

/* Reads one grapheme of `text`, the next in order, and returns its style. It looks ahead in `text`,
 * and no further. */
Style highlighting_next(Highlighter *highlighter, Slice text, Span cell);

#endif
