/* The difference between two versions of a document: a matching, and from it typed operations and
 * lineage. */
#ifndef PLEACH_DIFF_DIFF_H
#define PLEACH_DIFF_DIFF_H

#include "merge/diff/keys.h"
#include "merge/diff/matching.h"
#include "model/lineage/lineage.h"
#include "model/lineage/operation.h"
#include "model/source/source.h"

/* The three steps that complete a new matching, in this order. Each fails only for lack of memory.
 * Pairs are found by `lineage` if that is known, and otherwise by inference; it may be NULL. */
bool diff_find_pairs(Matching *matching, const Lineage *lineage, Keys *keys);
/* Adds the doubts that need all inferred pairs in view. */
bool diff_doubt_pairs(Matching *matching);
/* Pairs each word that has replaced one other. Afterwards the invariants of matching.h hold. */
bool diff_finish_pairs(Matching *matching);

/* Borrows the texts, and must stay where it is until diff_free. */
typedef struct {
    Tree older, newer;
    Keys keys;
    Matching matching;
} Diff;

/* `lineage` and `vocabulary` may be NULL. Call diff_free whether or not this succeeds. */
bool diff_init(Diff *diff, Slice older, Slice newer, Format format, const Lineage *lineage,
               const Vocabulary *vocabulary, Error *error);
void diff_free(Diff *diff);

/* Replaces `delta` by operations that give exactly the newer text. They point into the texts. */
bool diff_delta(const Diff *diff, Delta *delta, Error *error);

/* Moves `*offset`, the start of a node in the older text, to its start in the newer, or to
 * NO_OFFSET if it is gone. */
bool diff_follow(Diff *diff, size_t *offset, Error *error);

/* The format in which two versions of a file can be compared. */
Format diff_common_format(Format a, Format b);

/* Replaces `delta` by typed operations on the files' own bytes, whatever their encoding. Follows
 * `lineage` if that is known, and otherwise replaces it by what is inferred. Unless
 * `is_sound` is NULL, `newer` is XML that is yet to be checked, and this checks what has changed;
 * if it is not sound, nothing is replaced. */
bool diff_sources(const Source *older, const Source *newer, Lineage *lineage,
                  const Vocabulary *vocabulary, Delta *delta, bool *is_sound, Error *error);

#endif
