/* A base for two documents that have none, as when two authors add a file of one name. */
#ifndef PLEACH_DIFF_COMMON_H
#define PLEACH_DIFF_COMMON_H

#include "model/source/source.h"
#include "model/tree/vocabulary.h"

/* Replaces `base` by the nodes that two checked sources share. Merging from it unites what only one
 * has, and conflicts where a text or a value differs. It is left empty unless both are XML in UTF-8
 * with the same root. */
bool common_base_make(const Source *a, const Source *b, const Vocabulary *vocabulary, Buffer *base,
                      Error *error);

#endif
