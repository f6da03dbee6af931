/* DITA, whose maps list topics that stay documents of their own. Private to model/book. */
#ifndef PLEACH_DITA_H
#define PLEACH_DITA_H

#include "model/book/files.h"

/* For a file with this name that starts with `text`. */
bool dita_names_map(const char *path, Slice text);

bool dita_is_map(const BookFile *file);
bool dita_is_map_or_topic(const BookFile *file);

/* Whether a tag's `href`, without its fragment, is a topic or map of the same book. */
bool dita_leads_to_part(Slice tag, Slice address);

/* If the file is a map, makes members of the topics and maps that it lists. */
bool dita_follow_map(Book *book, BookFile *file, Error *error);

#endif
