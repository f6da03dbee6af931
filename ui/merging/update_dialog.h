/* What an update would do, node by node, and the choices that change that. */
#ifndef PLEACH_MERGING_UPDATE_DIALOG_H
#define PLEACH_MERGING_UPDATE_DIALOG_H

#include "ui/editor/editor.h"

Action update_dialog_run;

#endif
