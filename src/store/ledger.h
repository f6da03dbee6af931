/* The ledger is what a repository holds beside its versions: tags and claims. Changes to it are
 * written as petitions, which reach a repository here or on another machine in the same form.
 * docs/formats.md has that form. */
#ifndef PLEACH_STORE_LEDGER_H
#define PLEACH_STORE_LEDGER_H

#include "src/store/claims.h"
#include "src/store/tags.h"

/* Each appends one petition. A new claim's `expires` counts from when it arrives. */
void ledger_ask_tag(Buffer *petitions, Tag tag, bool is_forced);
void ledger_ask_untag(Buffer *petitions, const char *name);
void ledger_ask_claim(Buffer *petitions, const Claim *claim);
void ledger_ask_unclaim(Buffer *petitions, size_t id, const char *author, bool is_forced);

/* Grants all of them in one transaction, or none. */
bool ledger_grant(Repository *repository, Slice petitions, Error *error);

/* Appends the whole ledger, for ledger_replace to make a mirror's the same. */
bool ledger_write(Repository *repository, Buffer *out, Error *error);
bool ledger_replace(Repository *mirror, Slice ledger, Error *error);

#endif
