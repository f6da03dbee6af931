/* A file that is shared with peers, and its state in the folder .pleach-peers beside it: the
 * version that the file was last given or sent as, and the batches that the site holds. */
#ifndef PLEACH_PEER_SITE_H
#define PLEACH_PEER_SITE_H

#include "model/support/table.h"
#include "src/peer/batch.h"

#define PEERS_FOLDER ".pleach-peers"
#define SITE_EXTENSION ".site"

/* An open site holds a lock against other pleach processes. */
typedef struct {
    Buffer file, home; /* absolute, with links resolved; the home is its PEERS_FOLDER */
    int lock;
    uint64_t fingerprint; /* tells this copy of the state from others */
    Database database;
    bool exists;     /* it has been initialised or has joined */
    bool is_new;     /* the database is a draft until site_end */
    Buffer format_1; /* the state, if it is yet to be upgraded */
    bool was_copied; /* the state was saved under another fingerprint */

    Buffer folder; /* the one that the peers share */
    Buffer author;
    uint64_t document, id;
    uint64_t written;               /* the number of its last batch */
    uint64_t old_batches, upgraded; /* how many it wrote in format 1, and when that ended */
    bool is_xml;
    PeerVersion base;  /* what the file is, but for unsent edits */
    PeerVersion next;  /* what it is about to become; no edits if nothing is under way */
    StateVector floor; /* the batches up to here are forgotten, and not read again unless needed */
    Digest recorded;   /* the text that the editor last saved, if it did so since `base` */
    Buffer lineage;    /* from `base` to that, in its stored form */

    ARRAY(struct SiteBatch *) held; /* see site_batches.h */
    Table by_name;                  /* indexes into that, from 1 */
    Buffer saved;                   /* the members above as the database has them */
    Buffer scratch;
} Site;

/* Whether the file has a state. */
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

/* These two belong inside a transaction. */

/* The file, as it is, is this version now. */
bool site_set_base(Site *site, const PeerVersion *version, Slice content, Error *error);
/* Prepares to replace the file by this version. */
bool site_stage(Site *site, const PeerVersion *version, Slice content, Error *error);

/* After site_stage and site_end: moves the new file into place, and makes its version the base.
 * Refuses if the file has lost `stamp`. */
bool site_install(Site *site, uint64_t stamp, Error *error);

#endif
