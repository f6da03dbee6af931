/* Splitting text into tokens, and deciding what the white space between them means. Private to
 * merge/redline. */
#ifndef PLEACH_REDLINE_SPLITTER_H
#define PLEACH_REDLINE_SPLITTER_H

#include "merge/redline/tokens.h"

typedef enum {
    STYLE_FLOWING, /* lines are joined, and it only counts whether words touch */
    STYLE_LINED,   /* the same, but lines are shown */
    STYLE_PLAIN,   /* a text file, where indentation and blank lines count too */
    STYLE_VALUE,   /* as in an attribute: the width of a gap counts, unless it has a line end */
    STYLE_EXACT,   /* every byte counts */
} TextStyle;

/* Start with `tokens` and `style`, and end with splitter_finish. The caller changes the style and
 * the flags as it passes markup. A lack of memory sets Tokens.failed. */
typedef struct {
    Tokens *tokens;
    TextStyle style;
    size_t depth; /* by which shown lines are indented */
    Buffer gap;   /* the white space since the last token */
    Buffer decoded;
    bool has_text;         /* there was a word before, in this flow */
    bool is_spaced;        /* and white space since */
    bool follows_unspaced; /* that word is of a script without spaces */
    bool opens_block;      /* so that the gap is layout, and is not shown */
    bool is_listing;       /* most lines of the paragraph are one word */
    bool at_edge;          /* of a value */
} Splitter;

/* Appends one token, with the gap before it. `is_wordlike` is whether it matters if it touches the
 * last such token. */
void splitter_add_token(Splitter *splitter, Slice text, uint64_t hash, Lexeme lexeme,
                        bool is_wordlike);

/* The same for three pieces of markup, as a token that no text equals. */
void splitter_add_markup(Splitter *splitter, const char *before, Slice name, const char *after,
                         Lexeme lexeme, bool is_wordlike);

/* Appends the words and signs of a text. */
void splitter_add_text(Splitter *splitter, Slice text, Matter matter);

/* Drops the gap, and shows the next token on a new line. */
void splitter_break_line(Splitter *splitter);

/* XML text with one spelling for each character, valid until the next call. White space that is
 * written as a reference is content, and stays one. */
Slice splitter_respell(Splitter *splitter, Slice text);

/* What follows the last line end. */
Slice splitter_last_line(Slice gap);

void splitter_finish(Splitter *splitter);

#endif
