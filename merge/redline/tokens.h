/* Nodes and text as the pieces that a reader compares: words, signs and parts of tags. Two ways of
 * writing one thing give equal tokens. Private to merge/redline. */
#ifndef PLEACH_REDLINE_TOKENS_H
#define PLEACH_REDLINE_TOKENS_H

#include "merge/redline/redline.h"

/* Of white space that a formatter would neither add nor drop: the line end before a list item, or
 * the space that ends a value. */
typedef enum { PAUSE_EITHER, PAUSE_ABSENT, PAUSE_MEANT } Pause;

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
    Hashes hashes;
    Buffer text;
    Nodes blocks; /* that only a placeholder stands for, since they are compared by themselves */
    size_t prose_size; /* how many bytes are running text */
    bool failed;
} Tokens;

/* Neighbours in one list; it may be empty. */
typedef struct {
    Node *first;
    size_t count;
} Siblings;

typedef enum { EXTENT_WHOLE, EXTENT_START_TAG, EXTENT_TAGS } Extent;

void tokens_free(Tokens *tokens);

/* Fills empty tokens for both versions. Attributes come in the newer one's order. */
void tokens_of_nodes(Tokens tokens[AGE_COUNT], const Matching *matching,
                     const Siblings nodes[AGE_COUNT], Extent extent);
/* Fills empty tokens with whole lines, in which all white space counts. */
void tokens_of_lines(Tokens *tokens, Slice lines);

static inline Span siblings_span(Siblings nodes)
{
    return (Span){nodes.first->span.start, nodes.first[nodes.count - 1].span.end};
}

/* Whether a node is read as a whole, like a paragraph, and not as a list of blocks. Opens it. */
bool tokens_is_running_text(Node *node);
bool tokens_is_named_like_paragraph(const Node *node);

/* Of an open element. The end tag of <a/> is empty. */
Span tokens_start_tag_of(const Node *element);
Span tokens_end_tag_of(const Node *element);

#endif
