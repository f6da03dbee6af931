/* Unsaved work on disk, so that a kill or a dropped terminal loses none of it. */
#ifndef PLEACH_EDITOR_JOURNAL_H
#define PLEACH_EDITOR_JOURNAL_H

#include "ui/editor/editor.h"

void journal_write(Editor *editor, Sheet *sheet);
void journal_discard(Editor *editor, Sheet *sheet);
/* Removes the content that journals with this key began from, unless one was left for later. */
void journal_discard_base(Editor *editor, const Sheet *sheet, uint64_t key);
bool journal_offer_recovery(Editor *editor, Sheet *sheet, Error *error);

#endif
