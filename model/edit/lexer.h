/* A state machine that says, byte by byte, where in the markup a position is. Unlike the scanner it
 * can stop and resume anywhere, so an editor needs only the state at the start of a chunk. It also
 * reads drafts such as <></> and <!>.
 *
 * It checks nothing: every byte leads to some state. On well-formed text it finds the same markup
 * as model/tree/scan.h, which tests/property/lexing.c holds it to. */
#ifndef PLEACH_EDIT_LEXER_H
#define PLEACH_EDIT_LEXER_H

#include "model/support/slice.h"

/* The order matters: the places in a start tag are one range, in the order of its parts. */
typedef enum {
    LEX_TEXT,
    LEX_OPENED,    /* after < */
    LEX_NAME,      /* in an element's name */
    LEX_TAG,       /* between attributes */
    LEX_ATTRIBUTE, /* in its name */
    LEX_BEFORE_EQUALS,
    LEX_BEFORE_VALUE,
    LEX_VALUE,
    LEX_SLASH, /* after the / of <a/> */
    LEX_END_TAG,
    LEX_BANG,      /* after <! */
    LEX_BANG_DASH, /* after <!- */
    LEX_COMMENT,
    LEX_CDATA_OPENER, /* between the brackets of <![CDATA[ */
    LEX_CDATA,
    LEX_INSTRUCTION,
    LEX_DECLARATION, /* the doctype outside its subset, or one declaration inside */
    LEX_LITERAL,     /* between quotes in a declaration */
} LexPlace;

/* All zeros is the start of a document. */
typedef struct {
    uint8_t place;  /* a LexPlace */
    char quote;     /* that will end a value or literal */
    uint8_t closer; /* how much of -->, ]]> or ?> has just been read */
    bool in_subset; /* between a doctype's brackets, where LEX_TEXT is between declarations */
} LexState;

/* What a stretch of text does to the number of open elements. An element opens at the > of its
 * start tag and closes at the > of its end tag. */
typedef struct {
    int32_t change;
    int32_t lowest; /* reached at any point, the start included, so never above 0 */
} Nesting;

/* Reads one byte. Returns 1 if an element opens, -1 if one closes, and otherwise 0. */
int lex_step(LexState *state, char byte);

/* Reads many, much faster. */
Nesting lex_run(LexState *state, Slice bytes);

/* The offset of the next byte that can change the state, or bytes.size. */
size_t lex_skip(LexState state, Slice bytes, size_t at);

static inline bool lex_equal(LexState a, LexState b)
{
    return a.place == b.place && a.quote == b.quote && a.closer == b.closer &&
           a.in_subset == b.in_subset;
}

static inline bool lex_in_content(LexState state)
{
    return state.place == LEX_TEXT && !state.in_subset;
}

/* Right after a <, this holds whatever follows. */
static inline bool lex_in_start_tag(LexState state)
{
    return !state.in_subset && state.place >= LEX_OPENED && state.place <= LEX_SLASH;
}

#endif
