/* Painting the split view. */
#ifndef PLEACH_MERGING_SPLIT_PAINTING_H
#define PLEACH_MERGING_SPLIT_PAINTING_H

#include "ui/merging/split_state.h"

/* Paints the whole screen and shows it. It may scroll the list of operations. */
void split_painting_show(SplitState *split);

#endif
