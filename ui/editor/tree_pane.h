/* The tree pane while it has the keys. */
#ifndef PLEACH_EDITOR_TREE_PANE_H
#define PLEACH_EDITOR_TREE_PANE_H

#include "ui/editor/action.h"

Action tree_pane_run;

#endif
