/* A site's changes that others' have beaten, kept until someone wants them back. */
#ifndef PLEACH_PEER_ASIDE_H
#define PLEACH_PEER_ASIDE_H

#include "src/peer/site.h"
#include "src/workspace/restoring.h"

/* Keeps the file as the sync left it and as it would be with the replica's beaten changes. */
bool aside_put(const Site *site, Slice result, Slice alternative, size_t *id, Error *error);

/* Appends those of the current folder's files; their strings live in `strings`. */
bool aside_list(Shelf *shelf, Arena *strings, Error *error);

/* One of them, with the file without the change and with it. */
bool aside_read(size_t id, Arena *strings, Shelved *shelved, Buffer *without, Buffer *with,
                Error *error);
bool aside_forget(size_t id, Error *error);

/* Merges one of them into today's file, and forgets it. What loses there is set aside. */
bool aside_restore(size_t id, const MergeOptions *options, Decider decide, void *context,
                   Error *error);

#endif
