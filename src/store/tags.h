/* Tags: names that serve wherever a version's number does. */
#ifndef PLEACH_STORE_TAGS_H
#define PLEACH_STORE_TAGS_H

#include "src/store/repository.h"

typedef struct {
    const char *name;
    size_t version;
} Tag;

/* All zeros at first; release with tags_free. */
typedef struct {
    ARRAY(Tag) all;
    Arena strings;
} Tags;

/* Appends them all, by version. */
bool tags_read(Repository *repository, Tags *tags, Error *error);
void tags_free(Tags *tags);

/* Whether git would take it too, and no number could be meant. */
bool tag_name_is_sound(Slice name);
/* Fails if the name is the folder of another tag or lies in one: git keeps tags as files. */
bool tag_check_apart(Repository *repository, const char *name, Error *error);

/* The version that a number or a tag stands for. For a number the repository may be closed, and
 * nothing says that it has that version. */
bool tags_version_named(Repository *repository, Slice name, size_t *version, Error *error);
bool tag_is_version_number(Slice name);

/* Between repository_begin and repository_end. Moving a tag takes `is_forced`. */
bool tags_put(Repository *repository, Tag tag, bool is_forced, Error *error);
bool tags_remove(Repository *repository, const char *name, Error *error);

#endif
