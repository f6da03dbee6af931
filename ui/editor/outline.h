/* A document as a tree of rows that fold, for the tree pane and the update dialog. */
#ifndef PLEACH_EDITOR_OUTLINE_H
#define PLEACH_EDITOR_OUTLINE_H

#include "merge/request/options.h"
#include "model/tree/tree.h"
#include "ui/editor/action.h"
#include "ui/editor/host.h"
#include "ui/editor/snapshot.h"
#include "ui/screen/keys.h"
#include "ui/screen/paint.h"

/* It must stay where it is until outline_free. */
typedef struct {
    Snapshot snapshot;
    Tree tree;
    Nodes rows;     /* the elements, paragraphs and sentences that are not folded away */
    Table unfolded; /* by a node's number */
    size_t chosen, top;
    Survey survey;
    bool failed;
} Outline;

/* Opens on the element at the sheet's cursor. Call outline_free whether or not this succeeds. */
bool outline_open(Outline *outline, Editor *editor, Strictness strictness, Error *error);
void outline_free(Outline *outline);

/* Unfolds the rows down to the node at `offset`; outline_refresh then shows them. */
void outline_reveal(Outline *outline, size_t offset);
bool outline_refresh(Outline *outline, Error *error);

/* NULL in a document with no rows. */
Node *outline_chosen(const Outline *outline);

typedef enum { OUTLINE_IGNORED, OUTLINE_MOVED, OUTLINE_PINNED } OutlineEffect;

/* Moves, folds, locks or marks. `area` is where the rows are painted, for the mouse and
 * for paging. */
bool outline_key(Outline *outline, Editor *editor, Key key, Area area, OutlineEffect *effect,
                 Error *error);

/* Sets or clears each of these in the workspace, and surveys it again. */
bool outline_store_pins(Outline *outline, Editor *editor, const Pins *toggled, Error *error);

typedef enum { ROW_LEAF, ROW_FOLDED, ROW_UNFOLDED } Folding;

typedef struct {
    Slice text;   /* the node's; only OUTLINE_TEXT_READ bytes of it are read */
    size_t depth; /* from 1 */
    Folding folding;
    bool is_element, is_chosen;
} OutlineRow;

enum { OUTLINE_TEXT_READ = 600 };

/* A row's indentation, fold sign and label, up to the pen's limit. */
void outline_paint_row(OutlineRow row, Pen *pen);
/* The same for one of the outline's own rows. */
void outline_paint_label(const Outline *outline, size_t row, Pen *pen);
/* Words for the lock, the mark and the claim of the node that starts there; "" if it has none. */
const char *outline_pins(const Survey *survey, size_t start);

/* How many operations are pending on a node and inside it. */
size_t outline_pending(const Survey *survey, Span node);

#endif
