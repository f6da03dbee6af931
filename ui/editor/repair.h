/* Mending a file whose bytes and declaration disagree. */
#ifndef PLEACH_EDITOR_REPAIR_H
#define PLEACH_EDITOR_REPAIR_H

#include "ui/editor/action.h"

Action repair_encoding;

#endif
