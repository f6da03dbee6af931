/* The one order in which all sites prefer versions. It goes by the headers of batches alone, so
 * sites that hold the same batches choose the same text: this is what makes them converge. */
#ifndef PLEACH_PEER_PREFERENCE_H
#define PLEACH_PEER_PREFERENCE_H

#include "src/peer/site_batches.h"

/* Whether `held` comes before `other`, which may be NULL. A version comes before any whose edits it
 * covers and exceeds. Among texts with the same edits the order is arbitrary, except that a
 * checkpoint comes before what it replaces, since that may be removed. */
bool preference_outranks(const SiteBatch *held, const SiteBatch *other);

/* The first in that order with exactly these edits that is not broken, or NULL. */
const SiteBatch *preference_first(const Site *site, const StateVector *edits);

#endif
