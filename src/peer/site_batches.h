/* The batches that a site holds in its state, its own and the others'. Their headers are in memory,
 * and their files in the database, so that a site can make texts when the shared folder has lost
 * them. */
#ifndef PLEACH_PEER_SITE_BATCHES_H
#define PLEACH_PEER_SITE_BATCHES_H

#include "src/peer/site.h"

/* It stays where it is until site_batches_forget. */
typedef struct SiteBatch {
    Batch batch;
    size_t size; /* of its file; 0 once a checkpoint has replaced it, and only the header is left */
    bool is_own; /* this state wrote it, under whatever id, and keeps it in the folder */
    bool is_reported; /* its conflicts have been shown */
    uint64_t stamp;   /* of an own one's file when that was last found sound */
    bool is_broken;   /* it does not give its text, or that is ill-formed; not saved */
} SiteBatch;

/* For site_open and site_close. */
bool site_batches_load(Site *site, Error *error);
void site_batches_free(Site *site);

/* NULL if the site does not hold that batch. */
SiteBatch *site_batch_find(const Site *site, uint64_t id, uint64_t number);

/* The rest belongs inside a transaction. */

/* Takes over `batch`, the header of `file`. */
bool site_batch_add(Site *site, Batch *batch, Slice file, SiteBatch **held, Error *error);
/* Makes the site's next batch. `batch` gives the kind, the version, the parents and `replaces`, and
 * is taken over. */
bool site_batch_write(Site *site, Batch *batch, Slice body, SiteBatch **held, Error *error);
/* Each replaces the buffer. Damage is an ERROR_DAMAGED. */
bool site_batch_read_file(Site *site, const SiteBatch *held, Buffer *file, Error *error);
bool site_batch_read_body(Site *site, const SiteBatch *held, Buffer *body, Error *error);
/* Saves its members. With a size of 0 that drops its file. */
bool site_batch_save(Site *site, const SiteBatch *held, Error *error);
/* Raises the floor, and forgets the batches up to it. */
bool site_batches_forget(Site *site, const StateVector *floor, Error *error);

/* Notes a conflict of this site's edits after `edits.start`, up to `edits.end`. It is not new if
 * another merge has found it in some of the same edits. */
bool site_batches_note_conflict(Site *site, uint64_t key, Span edits, bool *is_new, Error *error);

#endif
