/* Writing a repository's versions as a stream for git fast-import. */
#ifndef PLEACH_GIT_EXPORTING_H
#define PLEACH_GIT_EXPORTING_H

#include "src/store/repository.h"

/* The versions become the branch main, and the tags tags. `write` may wait as long as it likes: no
 * lock is held meanwhile. After a failure the stream lacks its last line, and git rejects it. */
bool git_export(Repository *repository, void (*write)(void *context, Slice bytes), void *context,
                Error *error);

#endif
