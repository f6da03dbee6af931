/* Getting around by structure: tags, relatives, folds and errors. */
#ifndef PLEACH_EDITOR_NAVIGATE_H
#define PLEACH_EDITOR_NAVIGATE_H

#include "ui/editor/action.h"

Action navigate_grow, navigate_matching_tag, navigate_parent, navigate_next_sibling,
    navigate_previous_sibling, navigate_toggle_fold, navigate_unfold_all, navigate_next_error,
    navigate_previous_error;

#endif
