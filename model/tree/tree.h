/* The lazy lossless tree of one version of a document.
 *
 * A node is a span of the text. It gets children only when node_open looks inside it, so an
 * untouched subtree costs one node. White space between siblings is the gap between their spans;
 * it is a node of its own only where it is content (xml:space="preserve" and CDATA).
 *
 * A vocabulary shapes the tree further. It makes more elements verbatim, groups siblings into
 * entries, and takes an element's list for one word. In a verbatim text file, the sentences are the
 * lines, each with its indentation.
 *
 * The tree borrows its text and owns its nodes, which never move. */
#ifndef PLEACH_TREE_TREE_H
#define PLEACH_TREE_TREE_H

#include "model/support/arena.h"
#include "model/support/array.h"
#include "model/support/buffer.h"
#include "model/support/parallel.h"
#include "model/support/table.h"
#include "model/tree/kinds.h"
#include "model/tree/vocabulary.h"

typedef struct Node Node;
typedef struct Tree Tree;

typedef enum { LIST_ATTRIBUTES, LIST_CONTENT, LIST_COUNT } ListKind;

/* Siblings in document order. */
typedef struct {
    Node *items;
    size_t count;
    Span span; /* the items and all gaps around them */
    Node *owner;
    Tree *tree;
    bool has_words; /* or references; otherwise it is a list of blocks */
    bool is_prose;  /* it has real words: references alone may stand for more blocks */
} List;

/* What opening a node finds. */
typedef struct {
    List lists[LIST_COUNT];
    bool collapsed; /* written <a/> */
    bool preserves_space;
} Inner;

struct Node {
    Span span;
    List *list;      /* the siblings; for the root, a list of itself with no owner */
    Inner *inner;    /* NULL until opened */
    uint32_t number; /* counts the tree's nodes from 0, so that others can keep tables on them */
    uint8_t kind;    /* a NodeKind */
    uint16_t depth;
};

typedef ARRAY(Node *) Nodes;

struct Tree {
    Slice text;
    Format format;
    const Vocabulary *vocabulary; /* borrowed; may be NULL */
    bool is_verbatim;             /* text whose indentation is content */
    Node root;
    List top;                 /* the root's list */
    pthread_mutex_t *sharing; /* set while two threads open its nodes */

    char apart[CACHE_LINE]; /* opening a node writes what follows */
    uint32_t node_count;
    Arena arena;
    Table ends;        /* of large elements, by their start, so that none is scanned twice */
    Table ranks;       /* what node_path.c has counted, by the nodes' numbers */
    Offsets open_tags; /* scratch */
    ARRAY(struct Scanned) scanned; /* scratch */
    char apart_from_next[CACHE_LINE];
};

/* XML text must be well-formed. The tree must stay where it is until tree_free. */
void tree_init(Tree *tree, Slice text, Format format);
/* Before any node is opened. */
void tree_set_vocabulary(Tree *tree, const Vocabulary *vocabulary);
void tree_free(Tree *tree);

/* Gives the node its children, if it has none yet. False only when memory runs out. */
bool node_open(Node *node);

/* Finds the outermost node other than the root that starts at `offset` and is of `kind`; with
 * NODE_ROOT, of any kind. `*found` is NULL if there is none. This and the next open the nodes on
 * their way, and are false only when memory runs out. */
bool tree_node_starting(Tree *tree, size_t offset, NodeKind kind, Node **found);

/* Finds the innermost node that holds all of `span`; the root at least. */
bool tree_node_covering(Tree *tree, Span span, Node **found);

/* The index of the first item that ends after `offset`. */
size_t list_index_after(const List *list, size_t offset);

/* The white space before item `index`; with list->count, after the last item. */
Span list_gap(const List *list, size_t index);

/* Of its kind and bytes. Always odd, so never 0. */
uint64_t node_hash(const Node *node);

/* An element's or attribute's name, or an instruction's target; otherwise empty. */
Slice node_name(const Node *node);

/* The rule on an element or attribute, or NULL. */
const Statement *node_rule(const Node *node, Term term);

/* The parent in the document. Entries are not written there, so paths and rules look through them.
 */
const Node *node_written_parent(const Node *node);

static inline Slice node_text(const Node *node)
{
    return slice_span(node->list->tree->text, node->span);
}

/* NULL for the root. */
static inline Node *node_parent(const Node *node)
{
    return node->list->owner;
}

static inline size_t node_index(const Node *node)
{
    return (size_t)(node - node->list->items);
}

/* The node must be open. */
static inline List *node_list(const Node *node, ListKind kind)
{
    return &node->inner->lists[kind];
}

static inline ListKind list_kind(const List *list)
{
    return list->owner && list == node_list(list->owner, LIST_ATTRIBUTES) ? LIST_ATTRIBUTES
                                                                          : LIST_CONTENT;
}

/* Whether the node is a piece of running text. */
static inline bool node_is_wordlike(const Node *node)
{
    return node->kind == NODE_WORD || node->kind == NODE_REFERENCE ||
           node->kind == NODE_SEPARATOR || node->kind == NODE_LINE;
}

static inline bool node_is_leaf(const Node *node)
{
    return node_is_wordlike(node) || node->kind == NODE_ATTRIBUTE ||
           node->kind == NODE_DECLARATION || node->kind == NODE_BYTES;
}

/* Whether the node's text is markup and words as in an element's content. */
static inline bool node_is_block(const Node *node)
{
    return node->kind == NODE_ELEMENT || node->kind == NODE_ENTRY;
}

/* Whether `node` is `ancestor` or lies inside it. */
static inline bool node_within(const Node *node, const Node *ancestor)
{
    while (node && node->depth > ancestor->depth)
        node = node_parent(node);
    return node == ancestor;
}

/* The white space before a node that is not the root. */
static inline Slice node_gap_before(const Node *node)
{
    return slice_span(node->list->tree->text, list_gap(node->list, node_index(node)));
}

#endif
