/* What an update would do, node by node, and the choices that change that. */
#ifndef PLEACH_MERGING_UPDATE_DIALOG_H
#define PLEACH_MERGING_UPDATE_DIALOG_H

#include "ui/editor/action.h"

/* Fetches and opens the dialog; for a file shared among peers, syncs instead. */
Action update_dialog_run;

#endif
