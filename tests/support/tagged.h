/* An oracle for merges: a document of sections, paragraphs and words, each with a tag that its text
 * does not show. It is full of look-alikes, so only the tags tell which node an edit was meant for.
 * It shares no code with the merge. */
#ifndef PLEACH_TAGGED_H
#define PLEACH_TAGGED_H

#include "model/source/source.h"
#include "tests/support/chance.h"

enum { MOST_TAGS = 256, TAG_ROOT = 1, FIRST_OWN_TAG = 128, TAGS_PER_AUTHOR = 64 };

/* A place among siblings. It stays when its node goes, so that others can still insert there. */
typedef struct {
    size_t number, node, parent;
} Slot;

typedef struct {
    char label[16];
    bool is_word;
    size_t slot;    /* its number; 0 once the node is deleted */
    unsigned marks; /* a bit for each author who gave it an attribute */
} TaggedNode;

/* One of: a node put after a slot (first in its parent with 0), removed, or marked. */
typedef struct {
    enum { TAG_PLACE, TAG_REMOVE, TAG_MARK } verb;
    size_t node, after, parent, slot;
    TaggedNode made;
} TagEdit;

typedef struct {
    Format format;
    TaggedNode nodes[MOST_TAGS];
    Slot slots[MOST_TAGS];
    size_t slot_count;
    Span spans[MOST_TAGS]; /* after tagged_render; empty for what is gone */
    TagEdit log[TAGS_PER_AUTHOR];
    size_t log_count;
} Tagged;

void tagged_random(Tagged *tagged, Format format, Chance *chance);
void tagged_apply(Tagged *tagged, TagEdit edit);
/* Replaces `text`. */
void tagged_render(Tagged *tagged, Buffer *text);

const Slot *tagged_slot(const Tagged *tagged, size_t node);
/* Whether the node is in the document, and not only in a deleted parent. */
bool tagged_has(const Tagged *tagged, size_t node);
/* Fills `children`, which has room for MOST_TAGS, and returns how many there are. */
size_t tagged_children(const Tagged *tagged, size_t parent, size_t *children);

typedef enum { IN_ORDER, IN_ANY_ORDER } SiblingOrder;

/* Appends a form of a text, as tagged_render writes them, in which layout makes no difference. */
void tagged_normalise(Slice text, Format format, SiblingOrder order, Buffer *out);

#endif
