/* Sharing a file through a folder in which each site writes only its own batches. */
#ifndef PLEACH_PEER_SYNC_H
#define PLEACH_PEER_SYNC_H

#include "src/peer/aside.h"
#include "src/peer/shared_folder.h"

typedef enum { PEER_INIT, PEER_JOIN, PEER_SYNC, PEER_STATUS } PeerCommand;

typedef struct {
    PeerCommand command;
    const char *file;
    const char *folder; /* for init and join */
    const char *author;
    uint64_t id; /* of a new site, which decides who wins; with 0 it is drawn by lot */
} PeerRequest;

/* What a command did or found. It must stay where it is until peer_outcome_free. */
typedef struct {
    Site site;
    SharedFolder shared; /* has the sites, and what is wanting */
    Asides asides;
    bool has_unsent;      /* the file had changes; a sync has sent them */
    size_t taken;         /* edits of other sites; after a status, those that a sync would take */
    size_t healed;        /* own batches that were written again */
    bool was_copied;      /* it goes on as a new site */
    bool has_crossed_gap; /* see catch_up_across_gap */
} PeerOutcome;

/* Sends this site's changes and takes in the others'; a status only looks. Call peer_outcome_free
 * whether or not this succeeds. */
bool peer_run(const PeerRequest *request, PeerOutcome *outcome, Error *error);
void peer_outcome_free(PeerOutcome *outcome);

#endif
