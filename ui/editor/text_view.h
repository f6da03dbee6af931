/* Painting a sheet's text, with its gutter. */
#ifndef PLEACH_EDITOR_TEXT_VIEW_H
#define PLEACH_EDITOR_TEXT_VIEW_H

#include "ui/editor/layout.h"
#include "ui/screen/paint.h"

/* The layout of a sheet in an area, to release with layout_free. `*gutter`, unless NULL, gets
 * the columns before the text. */
Layout text_view_layout_in(Sheet *sheet, Area area, int *gutter);

/* What to point out besides the selection. */
typedef struct {
    /* They append the matches of a search, and the misspelt words, in `visible`; each may
     * be NULL. */
    void (*find)(void *context, Span visible, Spans *found);
    void (*spell)(void *context, Span visible, Spans *misspelt);
    void *context;
} Emphasis;

/* Scrolls as needed and paints. Returns where the cursor is; its row is negative if out
 * of sight. */
Pen text_view_paint(Sheet *sheet, Area area, Emphasis emphasis);

#endif
