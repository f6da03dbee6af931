/* The shared folder: who is there, which batches have come, and which are wanting. Every site
 * writes only its own subfolder, which holds its batches and the file `seen`. */
#ifndef PLEACH_PEER_SHARED_FOLDER_H
#define PLEACH_PEER_SHARED_FOLDER_H

#include "model/support/arena.h"
#include "src/peer/seen.h"
#include "src/peer/site_batches.h"

/* For so long, batches are kept for a site that is not heard from. */
enum { SILENT_SECONDS = 30 * 24 * 3600 };

/* Of several files with one number, the one with the later reason counts. */
typedef enum {
    WAIT_MISSING,
    WAIT_DAMAGED,
    WAIT_NEWER_FORMAT,
    WAIT_FORMAT_1, /* it is sound, but needs others of that format */
    WAIT_UNUSABLE, /* it is sound, but its text cannot be made */
} WaitReason;

/* A file whose name starts with a batch's number, as that of a conflicted copy does too. */
typedef struct {
    uint64_t number;
    const char *path;
    WaitReason reason; /* once it has been read in vain */
} ListedFile;

/* A site, this one included, as its subfolder shows it. */
typedef struct {
    uint64_t id;
    bool has_seen_file; /* otherwise `seen` has at most the time and author of its last batch */
    Seen seen;
    ARRAY(ListedFile) files; /* by number */
} Peer;

/* A batch that holds this site up. */
typedef struct {
    uint64_t site, number;
    WaitReason reason;
} Wait;

/* Set `site`, zero the rest; release with shared_folder_free. */
typedef struct {
    Site *site;
    ARRAY(Peer) peers;
    ARRAY(Wait) waits;
    StateVector read; /* as in Seen */
    Arena strings;
    Buffer path, file; /* room for the one that is being read or written */
} SharedFolder;

void shared_folder_free(SharedFolder *shared);

/* The document that is shared in a folder; 0 if there is none. Fails if there are several. */
bool shared_folder_find_document(const char *folder, uint64_t *document, Error *error);

/* Lists the sites and their files. */
bool shared_folder_survey(SharedFolder *shared, Error *error);
/* NULL if it has no subfolder. */
const Peer *shared_folder_peer(const SharedFolder *shared, uint64_t id);
/* Its author's name, or "another site". */
const char *shared_folder_author(const SharedFolder *shared, uint64_t id);
/* Whether it has been silent for so long that nothing is kept for it. */
bool peer_is_gone(const Peer *peer);
/* Appends a batch's path below the folder; with the number 0, that of its site's subfolder. */
void shared_folder_add_name(const Site *site, uint64_t id, uint64_t number, Buffer *out);

typedef enum { ABOVE_FLOOR, BELOW_FLOOR } ReadRange;

/* Inside a transaction: has the site hold the sound batches that it lacks, above its floor or
 * below. A newcomer skips what the best checkpoint replaces. */
bool shared_folder_read(SharedFolder *shared, ReadRange range, Error *error);
/* Whether the folder has a sound file of this batch. */
bool shared_folder_has_batch(SharedFolder *shared, uint64_t id, uint64_t number, bool *has,
                             Error *error);

/* Raises `known` to the highest number of each site that anything here has mentioned. */
bool shared_folder_list_known(const SharedFolder *shared, StateVector *known, Error *error);
/* Fills `waits` and `read` for a site whose text has these edits. */
bool shared_folder_find_waits(SharedFolder *shared, const StateVector *edits, Error *error);
/* Whether nothing that is wanting can still come; true too if nothing is wanting. */
bool shared_folder_waits_in_vain(const SharedFolder *shared);

#endif
