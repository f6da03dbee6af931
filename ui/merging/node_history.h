/* The history of the node at the cursor. */
#ifndef PLEACH_MERGING_NODE_HISTORY_H
#define PLEACH_MERGING_NODE_HISTORY_H

#include "ui/editor/action.h"

Action node_history_show;

#endif
