/* The shared folder: who is there, which batches have come, and which are wanting. Every site
 * writes only its own subfolder, which holds its batches and the file `seen`. */
#ifndef PLEACH_PEER_FOLDER_H
#define PLEACH_PEER_FOLDER_H

#include "model/support/arena.h"
#include "src/peer/seen.h"
#include "src/peer/site.h"

typedef enum {
    LACK_MISSING,
    LACK_DAMAGED,
    LACK_NEWER_FORMAT,
    LACK_FORMAT_1, /* it is sound, but needs others of that format */
    LACK_UNUSABLE, /* it is sound, but its text cannot be made */
} Lack;

/* A file whose name starts with a batch's number, as that of a conflicted copy does too. */
typedef struct {
    uint64_t number;
    const char *path;
    Lack lack; /* once it has been read in vain */
} Listed;

typedef struct {
    uint64_t id;
    bool has_spoken; /* otherwise `seen` has at most the time and author of its last batch */
    Seen seen;
    ARRAY(Listed) files; /* by number */
} Peer;

typedef struct {
    uint64_t site, number;
    Lack lack;
} Wait;

/* Set `site`, zero the rest; release with shared_free. */
typedef struct {
    Site *site;
    ARRAY(Peer) peers;
    ARRAY(Wait) waits;
    StateVector read; /* as in Seen */
    Arena strings;
    Buffer path, file;
} Shared;

void shared_free(Shared *shared);

/* The document that is shared in a folder; 0 if there is none. Fails if there are several. */
bool shared_find_document(const char *folder, uint64_t *document, Error *error);

/* Lists the sites and their files. */
bool shared_survey(Shared *shared, Error *error);
/* NULL if it has no subfolder. */
const Peer *shared_peer(const Shared *shared, uint64_t id);
/* Its author's name, or "another site". */
const char *shared_author(const Shared *shared, uint64_t id);
/* Whether it has been silent for so long that nothing is kept for it. */
bool peer_is_gone(const Peer *peer);
/* Appends a batch's path below the folder; with the number 0, that of its site's subfolder. */
void shared_add_name(const Site *site, uint64_t id, uint64_t number, Buffer *out);

/* Inside a transaction: has the site hold the sound batches that it lacks, above its floor or
 * below. A newcomer skips what the best checkpoint replaces. */
typedef enum { ABOVE_FLOOR, BELOW_FLOOR } Depth;
bool shared_read(Shared *shared, Depth depth, Error *error);
/* Whether the folder has a sound file of this batch. */
bool shared_has_batch(Shared *shared, uint64_t id, uint64_t number, bool *has, Error *error);

/* The highest number of each site that anything here has mentioned. */
bool shared_list_known(const Shared *shared, StateVector *known, Error *error);
/* Fills `waits` and `read` for a site whose text has these edits. */
bool shared_find_waits(Shared *shared, const StateVector *edits, Error *error);
/* Whether nothing that is wanting can still come. */
bool shared_waits_in_vain(const Shared *shared);

#endif
