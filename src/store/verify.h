/* Checking a whole repository. */
#ifndef PLEACH_STORE_VERIFY_H
#define PLEACH_STORE_VERIFY_H

#include "src/store/repository.h"

/* Rebuilds every version of every file, and compares each with its digest. `*file_versions` is how
 * many there were. What is wrong is an ERROR_DAMAGED. */
bool repository_verify(Repository *repository, size_t *file_versions, Error *error);

#endif
