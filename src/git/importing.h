/* Making a repository's versions of git's commits. */
#ifndef PLEACH_GIT_IMPORTING_H
#define PLEACH_GIT_IMPORTING_H

#include "src/git/stream.h"
#include "src/store/repository.h"

/* What an import did. All zeros at first; release `notices`. */
typedef struct {
    Slice branch;           /* empty if the line has no name */
    size_t versions, known; /* on the line, and how many of them the repository had already */
    size_t tags;
    Strings notices; /* of what was left out */
} Imported;

/* Appends the first-parent line of the main branch, in one transaction. The repository must be
 * empty, or hold the start of that line and nothing else. */
bool git_import(const GitStream *stream, Repository *repository, Imported *imported, Error *error);

#endif
