/* Finding what was set aside from shared files, from any folder. A home is the folder .pleach-peers
 * beside such files. */
#ifndef PLEACH_PEER_HOMES_H
#define PLEACH_PEER_HOMES_H

#include "src/peer/site.h"

/* Notes among the user's own files that this site has something set aside. It may fail unseen,
 * since `--path` serves as well. */
void homes_note(const Site *site);

/* Replaces `home` by the folder .pleach-peers that `pleach restore` means; empty if there is none.
 * That is the one of `file`, unless this is NULL; or the nearest above; or the one where the user
 * has something set aside. In a workspace, only the current folder's counts, if it is not empty. */
bool homes_find(const char *file, const char *author, Buffer *home, Error *error);

#endif
