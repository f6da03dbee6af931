/* What documents are made of. The numbers of NodeKind are part of the stored formats. */
#ifndef PLEACH_TREE_KINDS_H
#define PLEACH_TREE_KINDS_H

/* Elements may nest this deep; every recursion over a tree relies on it. */
enum { MAX_DEPTH = 2500 };
/* The largest file that is read, in bytes. */
#define MAX_FILE_SIZE ((size_t)2000 * 1000 * 1000)

typedef enum {
    FORMAT_XML,    /* well-formed XML */
    FORMAT_TEXT,   /* paragraphs, sentences and words */
    FORMAT_LINES,  /* whole lines: what is left for XML that is not well-formed */
    FORMAT_BINARY, /* one piece */
} Format;

typedef enum {
    NODE_ROOT = 0,
    NODE_INSTRUCTION = 1,
    NODE_DOCTYPE = 2,
    NODE_DECLARATION = 3,
    NODE_ELEMENT = 4,
    NODE_ATTRIBUTE = 5,
    NODE_COMMENT = 6,
    NODE_CDATA = 7,
    NODE_REFERENCE = 8,
    NODE_WORD = 9,
    NODE_SEPARATOR = 10,
    NODE_PARAGRAPH = 11,
    NODE_SENTENCE = 12,
    NODE_LINE = 13,
    NODE_BYTES = 14,
    /* Parts of nodes, which only operations name. */
    NODE_CHARACTERS = 15,
    NODE_CLOSING_TAG = 16,
    /* Elements that a rule makes one, as a plist's key and value. It is never stored. */
    NODE_ENTRY = 17,
    NODE_KIND_COUNT
} NodeKind;

typedef enum { BACKWARDS, FORWARDS } Direction;

/* The two sides of a merge. */
typedef enum { SIDE_LOCAL, SIDE_REMOTE, SIDE_COUNT } Side;

#define EACH_SIDE(side) for (Side side = SIDE_LOCAL; (side) < SIDE_COUNT; (side)++)

static inline Side other_side(Side side)
{
    return side == SIDE_LOCAL ? SIDE_REMOTE : SIDE_LOCAL;
}

/* For messages. */
const char *node_kind_name(NodeKind kind);

#endif
