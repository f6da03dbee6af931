/* The commit command, with its prompt. */
#ifndef PLEACH_MERGING_COMMITTING_H
#define PLEACH_MERGING_COMMITTING_H

#include "ui/editor/action.h"

Action committing_run;

#endif
