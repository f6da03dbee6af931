/* What diff, compare, log and blame share in their output. */
#ifndef PLEACH_CLI_LISTING_H
#define PLEACH_CLI_LISTING_H

#include "merge/changes/summary.h"
#include "src/cli/json.h"

/* JSON for a list of files or versions, each with a list of changes that is closed by the next. */
typedef struct {
    Json *json; /* NULL for text, where the next three do nothing */
    bool has_open_entry;
} JsonListing;

void listing_begin(JsonListing *listing, const char *key);
void listing_close_entry(JsonListing *listing);
void listing_end(JsonListing *listing);

/* Prints one change, as JSON or as lines. For an Audience whose context is a JsonListing. */
bool listing_tell_change(void *context, const Summary *summary, const char *node, Position position,
                         Error *error);

#endif
