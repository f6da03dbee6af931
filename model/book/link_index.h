/* The ids, keys and links in each file of a book, and where a link leads. Private to model/book. */
#ifndef PLEACH_BOOK_LINK_INDEX_H
#define PLEACH_BOOK_LINK_INDEX_H

#include "model/book/files.h"

typedef enum { ANCHOR_ID, ANCHOR_KEY } AnchorKind;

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
    Span whole, head; /* the head is the file or the key */
    Span outer, id;
    bool must_lead_somewhere; /* as DITA has it; for other links a schema says so */
    bool reuses;              /* its target takes its place */
} Link;

typedef struct LinkIndex {
    ARRAY(Anchor) anchors;
    ARRAY(Link) links;
    Table by_name; /* the index, plus 1, of the last anchor */
} LinkIndex;

/* That of a loaded file, made on demand; NULL on failure. */
const LinkIndex *link_index_of(Book *book, BookFile *file, Error *error);
void link_index_free(LinkIndex *index);

/* Adds the hashes of the ids in all files of one document. */
bool link_index_hash_ids(Book *book, const BookFile *document, Table *ids, Error *error);

/* The attributes of a file that the rules, the schema or custom make links to ids. */
bool link_index_list_attributes(Book *book, BookFile *file, Buffer *names, Error *error);

typedef struct {
    BookFile *file;
    const Anchor *anchor;      /* NULL for the file as a whole */
    const Anchor *outer, *key; /* that the way led through, or NULL */
    BookFile *key_file;
} Target;

/* Fails with an ERROR_CONTENT at the link if it leads nowhere; `*target` has as much as was found.
 */
bool link_resolve(Book *book, BookFile *file, const Link *link, Target *target, Error *why);
/* The same without the target. Content that is reused in a circle is a fault too. */
bool link_check(Book *book, BookFile *file, const Link *link, Error *why);

#endif
