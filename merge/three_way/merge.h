/* The three-way merge of one file. Every command and dialog that merges comes through here.
 *
 * merge_open finds the conflicts and lets the policy decide what it can. A person decides the rest
 * with merge_choose, and merge_finish gives the bytes. XML comes out well-formed whatever was
 * chosen, unless it has markers or an input was not. merge/reconcile/state.h lists the stages. */
#ifndef PLEACH_THREE_WAY_MERGE_H
#define PLEACH_THREE_WAY_MERGE_H

#include "merge/markers/markers.h"
#include "merge/request/request.h"
#include "model/lineage/lineage.h"

/* Copies the request, but not what that points to. Conflicts are no failure. Release with
 * merge_free, which also takes NULL. */
Merge *merge_open(const MergeRequest *request, Error *error);
void merge_free(Merge *merge);

const char *merge_name(const Merge *merge);
/* The format that the files were merged in, and the encoding of the result. */
Format merge_format(const Merge *merge);
Encoding merge_encoding(const Merge *merge);

/* If XML was merged line by line, the located reason; otherwise NULL. */
const char *merge_fallback_reason(const Merge *merge);

/* If the result was not validated, or not in full, against a schema that it names, the reason;
 * otherwise NULL. */
const char *merge_validation_caveat(const Merge *merge);

/* How many conflicts have no choice yet. */
size_t merge_open_count(const Merge *merge);
/* Whether there are any, and the policy does not share them. */
bool merge_needs_person(const Merge *merge);
/* Whether the policy leaves this conflict to a person, who may have decided it already. */
bool merge_is_for_person(const Merge *merge, size_t conflict);

/* Sets or clears a lock or mark on the node that starts at `offset` in the local text, and finds
 * the conflicts anew, without any choices. After a failure the merge can only be freed. */
bool merge_toggle_pin(Merge *merge, PinKind kind, size_t offset, Error *error);

/* The checked result as UTF-8, with open conflicts taking `undecided`. Like merge_finish's, the
 * bytes belong to the merge and last until the next call on it. */
bool merge_text(Merge *merge, Side undecided, Slice *text, Error *error);

#define EACH_OPEN_CONFLICT NO_OFFSET

/* Replaces `text` by what the document would be if the conflict took one side, or with the base
 * neither. It is unchecked, and without hand edits. EACH_OPEN_CONFLICT goes with the base alone. */
bool merge_preview(Merge *merge, size_t conflict, Version version, Buffer *text, Error *error);

/* The file to write. Conflicts that are still open are written as the policy `share` has them, or
 * else between git's markers; `markers` may be NULL. */
bool merge_finish(Merge *merge, const Markers *markers, Slice *file, Error *error);

/* Replaces `lineages` by those from each side's text to the text of `file`, a copy of what
 * merge_finish gave. */
bool merge_lineages(Merge *merge, Slice file, Lineage lineages[SIDE_COUNT], Error *error);

#endif
