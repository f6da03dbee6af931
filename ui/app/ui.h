/* The terminal interface. Each entry point takes the terminal and gives it back as it was. */
#ifndef PLEACH_APP_UI_H
#define PLEACH_APP_UI_H

#include "ui/editor/session.h"

/* Edits the session's files, of which there must be one at least. It fails if one cannot be
 * opened, or if a signal or a lost terminal ends it. */
bool ui_edit(const Session *session, Error *error);

/* The split view alone. `*is_decided` is false if the person left without applying. */
bool ui_decide(const Session *session, Merge *const *merges, size_t count, bool *is_decided,
               Error *error);

/* Changes side by side. The redlines must have been made with REDLINE_WITH_PANES. */
bool ui_browse(const Session *session, const Redlines *redlines, Error *error);

#endif
