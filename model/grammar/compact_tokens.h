/* The tokens of RELAX NG's compact syntax. Private to model/grammar. */
#ifndef PLEACH_GRAMMAR_COMPACT_TOKENS_H
#define PLEACH_GRAMMAR_COMPACT_TOKENS_H

#include "model/support/arena.h"
#include "model/support/array.h"
#include "model/support/error.h"

typedef enum {
    COMPACT_END,
    COMPACT_KEYWORD,
    COMPACT_NAME,      /* with or without a prefix */
    COMPACT_NAMESPACE, /* prefix:*, of which the text is the prefix */
    COMPACT_LITERAL,   /* the pieces that ~ joins are one */
    COMPACT_SIGN,
} CompactKind;

typedef struct {
    CompactKind kind;
    Slice text; /* terminated, in the arena */
    size_t line;
} CompactToken;

typedef ARRAY(CompactToken) CompactTokens;

/* Appends all tokens of a terminated text, and one for the end. A fault's message starts with its
 * line. */
bool compact_tokenise(Slice text, Arena *arena, CompactTokens *tokens, Error *error);

#endif
