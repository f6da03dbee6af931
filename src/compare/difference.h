/* One file in two versions, matched, for whoever shows how they differ. */
#ifndef PLEACH_COMPARE_DIFFERENCE_H
#define PLEACH_COMPARE_DIFFERENCE_H

#include "merge/redline/redline.h"

/* All of it lasts for one call of a visitor. */
typedef struct {
    const char *path, *from; /* `from` is NULL unless it was renamed */
    RedlineChange change;
    size_t file; /* its number in a repository, or 0 */
    const Source *sources[AGE_COUNT];
    Diff *diff; /* NULL if the file was removed */
} FileDifference;

typedef struct {
    bool (*visit)(void *context, const FileDifference *difference, Error *error);
    void *context;
} DifferenceVisitor;

/* Matches the sources, which must be checked; `lineage` may be NULL. Call diff_free whether or not
 * this succeeds. */
bool difference_match(Diff *diff, const Source *const sources[AGE_COUNT], const Lineage *lineage,
                      const Vocabulary *vocabulary, Error *error);

/* Appends the file's redline. For `extras`, see redline_make. */
bool difference_add_redline(const FileDifference *difference, unsigned extras, Redlines *redlines,
                            Error *error);

#endif
