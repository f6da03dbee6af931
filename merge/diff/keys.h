/* Keys: what tells an element from its siblings, such as an id, a name or a Maven coordinate. */
#ifndef PLEACH_DIFF_KEYS_H
#define PLEACH_DIFF_KEYS_H

#include "model/tree/tree.h"

typedef struct {
    uint64_t hash; /* 0: no key */
    /* Whether two different keys prove two different things. A key that was only found to be
     * unique, such as a title, proves sameness alone. */
    bool is_strong;
    /* Whether it is one of a series, such as a row or path7, which an author may renumber. */
    bool is_serial;
} NodeKey;

/* What was found out about one base document. Borrows its vocabulary; release with keys_free. */
typedef struct {
    const Vocabulary *vocabulary;
    Buffer id_names;    /* the attributes that identify an element in the whole document */
    Table scheme_index; /* by list and shape of element: the index in `schemes` plus 1 */
    ARRAY(struct KeyScheme) schemes;
    bool failed;
} Keys;

void keys_init(Keys *keys, const Tree *base);
void keys_free(Keys *keys);

/* The key of a node of any version, judged among the base's `siblings`. Attributes and
 * declarations have their names for keys. */
NodeKey key_of(Keys *keys, const List *siblings, const Node *node);

/* Like likeness_meaning, but without the attributes of the element's key; 0 if nothing else is
 * there.
 */
uint64_t key_meaning_without(Keys *keys, const List *siblings, const Node *element);

/* By convention, the internal subset or the vocabulary. */
bool key_is_id_attribute(const Keys *keys, Slice element_name, Slice name);

/* An element's name and id as a key that holds in the whole document; no key if it has no id. */
NodeKey key_id_of(const Keys *keys, const Node *node);

#endif
