/* DITA, whose maps list topics that stay documents of their own. Private to model/book. */
#ifndef PLEACH_BOOK_DITA_H
#define PLEACH_BOOK_DITA_H

#include "model/book/book.h"
#include "model/support/array.h"
#include "model/tree/scan.h"

/* For a file with this name that starts with `text`. */
bool dita_names_map(const char *path, Slice text);

bool dita_is_map(const BookFile *file);
bool dita_is_map_or_topic(const BookFile *file);

/* What an element says of its link, or in a map inherits. */
typedef struct {
    Slice scope, format;
} DitaReach;

/* That of each open element. All zeros at first; release with ARRAY_FREE. */
typedef ARRAY(DitaReach) DitaCascade;

/* Takes in a map's next piece of markup, and replaces `reach` by what holds for it. False if memory
 * runs out. */
bool dita_cascade(DitaCascade *cascade, Markup markup, Slice tag, DitaReach *reach);
/* The same for a tag by itself, as in a topic. */
DitaReach dita_reach(Slice tag, DitaReach inherited);

/* Whether an `href`, without its fragment, is a topic or map of the same book. */
bool dita_leads_to_part(DitaReach reach, Slice address);

/* If the file is a map, makes members of the topics and maps that it lists. */
bool dita_follow_map(Book *book, BookFile *file, Error *error);

#endif
