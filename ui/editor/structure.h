/* The actions that change whole nodes. */
#ifndef PLEACH_EDITOR_STRUCTURE_H
#define PLEACH_EDITOR_STRUCTURE_H

#include "ui/editor/action.h"

Action structure_wrap, structure_rename, structure_unwrap, structure_split, structure_join,
    structure_duplicate, structure_drag_up, structure_drag_down, structure_toggle_comment,
    structure_reindent, structure_refill, structure_refill_to, structure_indent, structure_outdent;

#endif
