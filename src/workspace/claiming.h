/* Claims as a workspace sees them: on the nodes of its own files, edited or behind as they may be.
 * The workspace must be connected. */
#ifndef PLEACH_WORKSPACE_CLAIMING_H
#define PLEACH_WORKSPACE_CLAIMING_H

#include "src/store/claims.h"
#include "src/workspace/working.h"

/* Restates the claims on one file as places and paths in working->now, which must be checked. Where
 * that lacks the node, the place is empty. */
bool claims_localise(Workspace *workspace, const Tracked *tracked, const Working *working,
                     Claims *claims, Error *error);

/* Appends all claims, localised, and the notices to `author` that theirs were broken. */
bool workspace_claims(Workspace *workspace, const char *author, Claims *claims, Error *error);

typedef struct {
    const char *path, *xpath, *author;
    const char *reason; /* to claim */
    bool is_forced;     /* to unclaim */
} ClaimRequest;

/* Each changes all the nodes that the XPath selects, or none. `done` gains their paths. */
bool workspace_claim(Workspace *workspace, const ClaimRequest *request, Strings *done,
                     Error *error);
bool workspace_unclaim(Workspace *workspace, const ClaimRequest *request, Strings *done,
                       Error *error);

#endif
