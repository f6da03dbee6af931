/* Finding in all files of the book. */
#ifndef PLEACH_EDITOR_MATCH_LIST_H
#define PLEACH_EDITOR_MATCH_LIST_H

#include "ui/editor/action.h"

/* Lists the matches of the finder's pattern, and goes to the chosen one. */
Action match_list_pick;

#endif
