/* Find as you type, and replace. */
#ifndef PLEACH_EDITOR_FIND_H
#define PLEACH_EDITOR_FIND_H

#include "model/edit/search.h"
#include "model/support/buffer.h"
#include "ui/editor/action.h"

/* What is remembered from one search to the next. All zeros at first. */
typedef struct {
    Buffer pattern, replacement;
    SearchMode mode;
    Search *search; /* only while its matches are shown */
} Finder;

void find_free(Finder *finder);

/* For Emphasis, with the editor, while it has a search. */
void find_visible(void *context, Span visible, Spans *found);

Action find_ask, find_in_book, find_next, find_previous, find_replace;

#endif
