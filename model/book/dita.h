/* DITA, whose maps list topics that stay documents of their own. Private to model/book. */
#ifndef PLEACH_BOOK_DITA_H
#define PLEACH_BOOK_DITA_H

#include "model/book/book.h"
#include "model/support/array.h"
#include "model/tree/scan.h"

/* Whether a file with this name, which starts with `text`, is a map. */
bool dita_names_map(const char *path, Slice text);

bool dita_is_map(const BookFile *file);
bool dita_is_map_or_topic(const BookFile *file);

/* The attributes that say what an element's link leads to. In a map they cascade to its children.
 */
typedef struct {
    Slice scope, format;
} DitaLinkTraits;

/* That of each open element. All zeros at first; release with ARRAY_FREE. */
typedef ARRAY(DitaLinkTraits) DitaCascade;

/* Takes in a map's next piece of markup, and replaces `traits` by what holds for it. False if
 * memory runs out. */
bool dita_cascade(DitaCascade *cascade, Markup markup, Slice tag, DitaLinkTraits *traits);
/* A tag's own attributes, or where it lacks one, the inherited. */
DitaLinkTraits dita_link_traits(Slice tag, DitaLinkTraits inherited);

/* Whether an `href`, without its fragment, is a topic or map of the same book. */
bool dita_leads_to_part(DitaLinkTraits traits, Slice address);

/* If the file is a map, makes members of the topics and maps that it lists. */
bool dita_follow_map(Book *book, BookFile *file, Error *error);

#endif
