/* What a range of versions did to one file, and who did it. */
#ifndef PLEACH_WORKSPACE_INCOMING_H
#define PLEACH_WORKSPACE_INCOMING_H

#include "src/store/steps.h"
#include "src/workspace/working.h"

/* Replaces `lineage` by that of the steps on `older`, the file at `path`. Among several steps, one
 * that has none is matched by itself, so what it deleted stays deleted. It is unknown unless all
 * are edits of XML or text. */
bool incoming_lineage(const Steps *steps, const Source *older, const char *path,
                      const Vocabulary *vocabulary, Lineage *lineage, Error *error);

/* Replaces `lineage` by that from `older`, a tracked file at `version`, to working->now, which must
 * be checked. The workspace must be connected, unless `older` is its reference. */
bool incoming_lineage_since(Workspace *workspace, const Tracked *tracked, const Working *working,
                            size_t version, const Source *older, Lineage *lineage, Error *error);

/* Replaces `content` by that of `remote`, the tracked file at the end of `versions`. `reference` is
 * NULL unless it is at hand. */
bool incoming_content(Workspace *workspace, const Tracked *tracked, const FileChange *remote,
                      Span versions, const Buffer *reference, Buffer *content, Error *error);

/* For MergeRequest.credit, with the Steps from the base to the remote file. */
Credit incoming_credit(void *context, Span base, Span remote);

/* The last step's; nobody's if there is none. */
Credit incoming_last_credit(const Steps *steps);

#endif
