/* Telling what commands and their merges found and did, as lines or as JSON. `json` is NULL for
 * lines. */
#ifndef PLEACH_CLI_OUTCOME_H
#define PLEACH_CLI_OUTCOME_H

#include "merge/three_way/reviews.h"
#include "src/cli/json.h"
#include "src/workspace/shelf.h"

/* If `ok`, prints each path or node after the verb. Frees the list, and returns `ok`. */
bool outcome_tell_done(bool ok, const char *verb, Strings *done);

/* In JSON these write the entries of a list. Lines go to standard error, since standard output may
 * carry the merged file. */
bool outcome_tell_conflicts(Merge *merge, Json *json, Error *error);
bool outcome_tell_set_asides(Merge *merge, Json *json, Error *error);
bool outcome_tell_reviews(Merge *merge, Json *json, Error *error);
bool outcome_tell_caveat(Merge *merge, Json *json, Error *error);
void outcome_tell_review(const char *path, const Review *review, Json *json);
/* Every change of both sides, and what became of it. */
bool outcome_tell_changes(Merge *merge, Json *json, Error *error);

/* In JSON, the members of an entry; and the list `set_aside`. */
void outcome_tell_shelved(Json *json, const Shelved *shelved);
void outcome_tell_shelf(Json *json, const Shelf *shelf);
/* Names on standard error what was set aside after the entry `last_id`. */
void outcome_tell_newly_shelved(Workspace *workspace, size_t last_id);

/* A Decider whose context is a Hosting: the split view on a terminal, else a list and a refusal. */
bool outcome_decide_or_list(void *hosting, Merge *const *merges, size_t count, Error *error);

#endif
