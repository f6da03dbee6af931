/* The ids, keys and links in each file of a book. Private to model/book. */
#ifndef PLEACH_BOOK_LINK_INDEX_H
#define PLEACH_BOOK_LINK_INDEX_H

#include "model/book/files.h"

typedef enum { ANCHOR_ID, ANCHOR_KEY } AnchorKind;

/* What a link can lead to: an id, or the definition of a DITA key. */
typedef struct {
    AnchorKind kind;
    Span name, element;
    size_t previous; /* the index, plus 1, of the one before it with that name */
} Anchor;

typedef enum {
    LINK_TO_ID,   /* id */
    LINK_TO_FILE, /* file#outer/id, of which any may be missing */
    LINK_TO_KEY,  /* key/id */
} LinkKind;

typedef struct {
    LinkKind kind;
    Span span;
    Span head;  /* the file or the key */
    Span outer; /* the id of a DITA topic, inside which `id` is sought */
    Span id;
    bool must_lead_somewhere; /* as DITA has it; for other links a schema says so */
    bool reuses;              /* as with conref, its target takes its place */
} Link;

typedef struct LinkIndex {
    ARRAY(Anchor) anchors;
    ARRAY(Link) links;
    Table by_name; /* the index, plus 1, of the last anchor */
} LinkIndex;

/* That of a loaded file, made on demand; NULL on failure. */
const LinkIndex *link_index_of(Book *book, BookFile *file, Error *error);
void link_index_free(LinkIndex *index);

/* The first anchor of this kind and name whose name lies in `within`, or NULL. */
const Anchor *link_index_find(const LinkIndex *index, AnchorKind kind, Slice name, Span within);

/* Adds the hashes of the ids in all files of one document. */
bool link_index_hash_ids(Book *book, const BookFile *document, Table *ids, Error *error);

/* Replaces `names` by the attributes of a file that the rules, the schema or custom make links to
 * ids. */
bool link_index_list_attributes(Book *book, BookFile *file, Buffer *names, Error *error);

#endif
