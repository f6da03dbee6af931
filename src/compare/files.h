/* Comparing files and folders that need be in no workspace. */
#ifndef PLEACH_COMPARE_FILES_H
#define PLEACH_COMPARE_FILES_H

#include "src/compare/difference.h"

/* What is to be compared. */
typedef struct {
    const char *paths[AGE_COUNT];   /* /dev/null is a file that is not there */
    const char *name, *former_name; /* to go by, in place of the paths; each may be NULL */
} Operands;

/* Visits each file whose bytes differ, in the order of their names. Of a file and a folder, that
 * folder's file of the same name is taken. */
bool compare_paths(Operands operands, DifferenceVisitor visitor, Error *error);

#endif
