/* A version as the pieces that a reader compares: words, signs and parts of tags. Two ways of
 * writing one thing give equal tokens. Private to merge/redline. */
#ifndef PLEACH_REDLINE_TOKENS_H
#define PLEACH_REDLINE_TOKENS_H

#include "merge/redline/redline.h"

/* Of white space that a formatter would neither add nor drop: the line end before a list item, or
 * the space that ends a value. */
typedef enum { PAUSE_EITHER, PAUSE_ABSENT, PAUSE_MEANT } Pause;

/* One token. The white space before it is no part of its hash, and is compared by the next three
 * fields. */
typedef struct {
    Span text; /* in Tokens.text, where the gap to show stands before it */
    /* What the white space before it says, and what its indentation does. 0 is as good as any. */
    uint64_t spacing, indentation;
    Pause pause;
    Matter matter;
    bool starts_tag, is_word;
    bool is_exact;    /* all white space counts where it stands */
    bool is_stand_in; /* half of <a/>, which is better shown as the other version spells it */
} Lexeme;

/* All zeros at first; release with tokens_free. */
typedef struct {
    ARRAY(Lexeme) lexemes;
    Hashes hashes; /* one for each lexeme */
    Buffer text;
    Nodes blocks; /* that only a placeholder stands for, since they are compared by themselves */
    size_t prose_size; /* how many bytes are running text */
    bool failed;
} Tokens;

void tokens_free(Tokens *tokens);

/* The white space that is shown before a token, or after the last. */
Slice tokens_gap(const Tokens *tokens, size_t index);
/* The tokens with these indices, and the gaps between them. */
Slice tokens_text(const Tokens *tokens, Span range);

#endif
