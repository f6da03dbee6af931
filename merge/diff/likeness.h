/* How alike two nodes are. These read a node's bytes and never open it. */
#ifndef PLEACH_DIFF_LIKENESS_H
#define PLEACH_DIFF_LIKENESS_H

#include "merge/diff/tuning.h"
#include "model/tree/tree.h"

/* A sample of a node's words and attribute values: the smallest of their hashes, in order. */
typedef struct {
    uint32_t hashes[SKETCH_SIZE];
    size_t count;
    size_t weight; /* how many words and tags the node has */
} Sketch;

/* Equal for nodes that differ only in layout: white space that is not content, the order and
 * quoting of attributes, and <a/> against <a></a>. Never 0. */
uint64_t node_meaning(const Node *node);

/* The same for an attribute value, in which only line breaks and their indentation are layout. */
uint64_t likeness_value_meaning(Slice value);

/* The same for the tag that `tag` starts with. */
uint64_t likeness_tag_meaning(Slice tag);

/* The same for what an element holds between its tags. */
uint64_t likeness_content_meaning(const Node *element);

/* Equal for nodes with the same words in any markup; 0 if they are too few to tell anything. */
uint64_t node_wording(const Node *node, size_t fewest_words);

void node_sketch(const Node *node, Sketch *sketch);
/* A sketch without the attribute values that count, which renumbering leaves as it is. */
void node_traits(const Node *node, Sketch *sketch);
/* A sketch of its whole attributes and runs of text: some of those outlast a translation. */
void node_landmarks(const Node *node, Sketch *sketch);
bool sketch_has(const Sketch *sketch, uint32_t hash);

/* Whether a value looks like one of a series: 7, B2, path7, sec-1.2. */
bool likeness_value_counts(Slice value);
bool likeness_value_is_boolean(Slice value);
/* Whether a text has numbers, and nothing else but white space and what separates them. */
bool likeness_text_is_numbers(Slice text);

/* Whether the node has at least so many words and tags. */
bool node_weighs(const Node *node, size_t weight);

/* Whether the node has too many words and tags to equal another by chance. */
bool node_is_particular(const Node *node);

/* From 0, nothing shared, to 1. */
float sketch_likeness(const Sketch *a, const Sketch *b);
float node_likeness(const Node *a, const Node *b);

/* The share of the longer word that both words start and end with. */
float likeness_of_words(Slice a, Slice b);

/* The value of an attribute node, without its quotes. */
Slice likeness_attribute_value(const Node *attribute);

#endif
