/* The editing rules for keys: each call is one undo step that keeps the document's tags balanced,
 * or is refused with the reason and changes nothing. Outside XML they edit plain text. */
#ifndef PLEACH_EDIT_EDITING_H
#define PLEACH_EDIT_EDITING_H

#include "model/edit/document.h"

#endif
