/* The tree pane's place beside the text, and what it shows while one types. */
#ifndef PLEACH_EDITOR_SIDE_TREE_H
#define PLEACH_EDITOR_SIDE_TREE_H

#include "ui/editor/sheet.h"
#include "ui/screen/paint.h"

/* Without the border, which takes the column to its right. */
Area side_tree_area(void);
void side_tree_paint_border(Area area);

/* Paints a node's pins and its count of pending operations at the end of a row. Returns the pen for
 * the rest of it. */
Pen side_tree_paint_marks(const Survey *survey, Span node, Pen row);

/* Paints the nodes around the sheet's cursor. */
void side_tree_paint(Sheet *sheet, Area area);

#endif
