/* How alike two nodes are. These functions read a node's bytes and never open it.
 *
 * There are three measures. A node's meaning is a hash that ignores layout. Its wording is a
 * hash that ignores markup too. Its sketch gives a degree of likeness to any other node. */
#ifndef PLEACH_DIFF_LIKENESS_H
#define PLEACH_DIFF_LIKENESS_H

#include "merge/diff/tuning.h"
#include "model/tree/tree.h"

/* A sample of a node's words and attribute values: the smallest of their hashes, in order and
 * without repeats. */
typedef struct {
    uint32_t hashes[SKETCH_SIZE];
    size_t count;
    size_t weight; /* how many words and start tags the node has */
} Sketch;

/* Equal for nodes that differ only in layout: white space that is not content, the order and
 * quoting of attributes, and <a/> against <a></a>. Never 0. */
uint64_t likeness_meaning(const Node *node);

/* The same for an attribute value, in which only line breaks and their indentation are layout. */
uint64_t likeness_value_meaning(Slice value);

/* The same for the tag that `tag` starts with. */
uint64_t likeness_tag_meaning(Slice tag);

/* The same for what an element holds between its tags. */
uint64_t likeness_content_meaning(const Node *element);

/* Equal for nodes with the same words in any markup; 0 if they are too few to tell anything. */
uint64_t likeness_wording(const Node *node, size_t fewest_words);

void sketch_of_node(const Node *node, Sketch *sketch);
/* Its traits are its words without the serial attribute values, so renumbering keeps them. */
void sketch_of_traits(const Node *node, Sketch *sketch);
/* Its landmarks are its attributes and runs of text, unsplit: some outlast a translation. */
void sketch_of_landmarks(const Node *node, Sketch *sketch);
bool sketch_has(const Sketch *sketch, uint32_t hash);

/* Whether a value looks like one of a series: 7, B2, path7, sec-1.2. */
bool likeness_value_is_serial(Slice value);
bool likeness_value_is_boolean(Slice value);
/* Whether a text has numbers, and nothing else but white space and what separates them. */
bool likeness_text_is_numbers(Slice text);

/* Whether two nodes are of one kind and have one name, or none. */
static inline bool likeness_are_namesakes(const Node *a, const Node *b)
{
    return a->kind == b->kind && slice_equal(node_name(a), node_name(b));
}

/* Whether the node has at least so many words and start tags. */
bool likeness_has_weight(const Node *node, size_t weight);

/* Whether the node has too many words and tags to equal another by chance. */
bool likeness_is_distinctive(const Node *node);

/* The share of their distinct words that two nodes have in common: from 0 to 1. */
float sketch_likeness(const Sketch *a, const Sketch *b);
float likeness_of_nodes(const Node *a, const Node *b);

/* The share of the longer word that both words start and end with. */
float likeness_of_words(Slice a, Slice b);

/* The value of an attribute node, without its quotes. */
Slice likeness_attribute_value(const Node *attribute);

/* Whether the sibling just before or after the node is its namesake. */
bool likeness_has_namesake_beside(const Node *node);

#endif
