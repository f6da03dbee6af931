/* Changes that gave way in a merge between peers, kept until someone wants them back. The files of
 * one folder share a home for them, .pleach-peers, and so one row of numbers. */
#ifndef PLEACH_PEER_ASIDE_H
#define PLEACH_PEER_ASIDE_H

#include "src/peer/site.h"
#include "src/workspace/restoring.h"

/* It borrows its bytes. */
typedef struct {
    size_t id;
    uint64_t key;         /* equal if an interrupted sync sets it aside again */
    bool is_own;          /* it is this site's change that gave way */
    Slice name;           /* of the file */
    Slice author, winner; /* whose change gave way, and to whose */
    BatchConflict conflict;
    Digest without; /* the text that the conflict's delta starts from */
} Aside;

/* What one sync has set aside. All zeros at first; release with asides_free. */
typedef struct {
    ARRAY(Aside) all; /* without their deltas */
    Arena strings;
    Table by_key; /* of all in the home */
    size_t last_id;
} Asides;

/* Gives it the file's name and an id, stores it unless its key is there already, and appends it.
 * `without` is the text that its delta starts from. */
bool asides_add(Asides *asides, const Site *site, Aside aside, Slice without, Error *error);
void asides_free(Asides *asides);

/* Appends those of a home. Their strings live in `strings`; paths are from the current folder. */
bool aside_list(const char *home, Shelf *shelf, Arena *strings, Error *error);
/* One of them, with the file without the change and with it. */
bool aside_read(const char *home, size_t id, Arena *strings, Shelved *shelved, Buffer *without,
                Buffer *with, Error *error);
/* Removes it, and its text unless another needs that. */
bool aside_forget(const char *home, size_t id, Error *error);

/* Merges one of them into today's file, and forgets it. What loses there is set aside. */
bool aside_restore(const char *home, size_t id, const MergeOptions *options, Decider decide,
                   void *context, Error *error);

#endif
