/* A file that is shared with peers, and its state in the folder .pleach-peers beside it: the
 * version that the file was last given or sent as, and the batches that the site holds. */
#ifndef PLEACH_PEER_SITE_H
#define PLEACH_PEER_SITE_H

#include "model/support/table.h"
#include "src/peer/batch.h"

#define PEERS_FOLDER ".pleach-peers"
#define SITE_EXTENSION ".site"

/* For so long, batches are kept for a site that is not heard from. */
enum { SILENT_SECONDS = 30 * 24 * 3600 };

typedef struct {
    Batch batch;
    size_t size; /* of its file; 0 once a checkpoint has replaced it, and only the header is left */
    bool is_own; /* this state wrote it, under whatever name, and keeps it in the folder */
    bool is_told;   /* its conflicts have been shown */
    uint64_t stamp; /* of an own one's file when that was last found sound */
    bool is_broken; /* it does not give its text, or that is ill-formed; not saved */
} Held;

/* An open site holds a lock against other pleach processes. */
typedef struct {
    Buffer file, home; /* absolute, with links resolved */
    int lock;
    uint64_t place; /* tells this copy of the state from others */
    Database database;
    bool exists;     /* it has been initialised or has joined */
    bool is_new;     /* the database is a draft until site_end */
    Buffer format_1; /* the state, if it is yet to be upgraded */
    bool was_copied;

    Buffer folder; /* the one that the peers share */
    Buffer author;
    uint64_t document, id;
    uint64_t written;               /* the number of its last batch */
    uint64_t old_batches, upgraded; /* how many it wrote in format 1, and when that ended */
    bool is_xml;
    PeerVersion base;  /* what the file is, but for unsent edits */
    PeerVersion next;  /* what it is about to become; no edits if nothing is under way */
    StateVector floor; /* batches that are no longer of use */
    Digest recorded;   /* the text that the editor last saved, if it did so since `base` */
    Buffer lineage;    /* from `base` to that, in its stored form */

    ARRAY(Held *) held;
    Table by_name;
    Buffer saved, scratch;
} Site;

bool site_is_peer_file(const char *path);

/* Loads the state if there is one, and finishes an interrupted sync. Close the site whether or not
 * this succeeds. */
bool site_open(Site *site, const char *path, Error *error);
void site_close(Site *site);
/* Lets other processes in. Only the members can be read from then on. */
void site_unlock(Site *site);

/* One transaction. Ending it saves the members above, and drops texts that are no longer named. */
bool site_begin(Site *site, Error *error);
bool site_end(Site *site, bool ok, Error *error);

/* NULL if the site does not hold that batch. */
Held *site_held(const Site *site, uint64_t id, uint64_t number);

/* The rest belongs inside a transaction. */

/* Takes over `batch`, the header of `file`. */
bool site_hold(Site *site, Batch *batch, Slice file, Held **held, Error *error);
/* Makes the site's next batch. `batch` gives the kind, the version, the parents and `replaces`, and
 * is taken over. */
bool site_write(Site *site, Batch *batch, Slice body, Held **held, Error *error);
bool site_read_file(Site *site, const Held *held, Buffer *file, Error *error);
bool site_read_body(Site *site, const Held *held, Buffer *body, Error *error);
/* Saves its members. With a size of 0 that drops its file. */
bool site_update(Site *site, const Held *held, Error *error);
/* Raises the floor, and forgets the batches below it. */
bool site_forget(Site *site, const StateVector *floor, Error *error);

/* Notes a conflict of this site's edits after `edits.start`, up to `edits.end`. It is not new if
 * another merge has found it in some of the same edits. */
bool site_note_told(Site *site, uint64_t key, Span edits, bool *is_new, Error *error);

/* The file, as it is, is this version now. */
bool site_set_base(Site *site, const PeerVersion *version, Slice content, Error *error);
/* Prepares to replace the file by this version. */
bool site_stage(Site *site, const PeerVersion *version, Slice content, Error *error);

/* After site_stage and site_end: moves the new file into place, and makes its version the base.
 * Refuses if the file has lost `stamp`. */
bool site_install(Site *site, uint64_t stamp, Error *error);

#endif
