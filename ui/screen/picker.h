/* Choosing from a list that typing narrows down. */
#ifndef PLEACH_SCREEN_PICKER_H
#define PLEACH_SCREEN_PICKER_H

#include "model/support/buffer.h"
#include "ui/screen/paint.h"

/* Each entry is a name with, after a tab, a note for the right edge. Returns the chosen index, or
 * NO_OFFSET if it was cancelled or nothing matched. On Enter, `typed`, unless NULL, is replaced by
 * what was typed. */
size_t picker_run(Backdrop backdrop, const char *label, const Strings *entries, Buffer *typed);

#endif
