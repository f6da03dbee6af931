/* The past of some nodes, through moves and renames, and the headings that it is shown under. */
#ifndef PLEACH_WORKSPACE_HISTORY_H
#define PLEACH_WORKSPACE_HISTORY_H

#include "src/workspace/audience.h"
#include "src/workspace/differences.h"
#include "src/workspace/working.h"

typedef enum { STAGE_UNSAVED, STAGE_SAVED, STAGE_COMMITTED } Stage;

/* `heading` is called for each step that changed the nodes, newest first, before the audience is
 * told its changes. It gets the audience's context, and a commit if the step is one. */
typedef struct {
    bool (*heading)(void *context, Stage stage, const Commit *commit, Error *error);
    Audience audience;
} HistoryReader;

/* Tells what an editor has not saved. `nodes` are starts of nodes in its text, and become those in
 * the file that it loaded, where they are. */
bool history_tell_unsaved(const Edited *edited, Offsets *nodes, HistoryReader reader, Error *error);

/* Tells what is saved and what is committed. `nodes` are starts of nodes in working->now, which
 * must be checked. The workspace must be connected. */
bool history_tell_stored(Workspace *workspace, const Tracked *tracked, Working *working,
                         const Offsets *nodes, HistoryReader reader, Error *error);

/* Appends "not saved yet  ana" or "saved, not committed  ana". */
void history_describe_stage(Stage stage, const char *author, Buffer *line);

/* Appends "2026-01-31 12:00", in local time; `seconds` count from 1970. */
void history_describe_time(uint64_t seconds, Buffer *line);

/* Appends "version 3  ana  2026-01-31 12:00". */
void history_describe_version(const Commit *commit, Buffer *line);

#endif
