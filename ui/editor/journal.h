/* Unsaved work on disk, so that a kill or a dropped terminal loses none of it. */
#ifndef PLEACH_EDITOR_JOURNAL_H
#define PLEACH_EDITOR_JOURNAL_H

#include "ui/editor/action.h"
#include "ui/editor/sheet.h"

/* Appends what is new, or removes the journal if nothing is unsaved. A failure is shown once. */
void journal_write(Editor *editor, Sheet *sheet);
/* Removes the journal, and the content that it began from. */
void journal_discard(Editor *editor, Sheet *sheet);
/* Removes the content that journals with this key began from, unless one was left for later. */
void journal_discard_base(Editor *editor, const Sheet *sheet, uint64_t key);
/* For a sheet that was just opened: if a dead editor left a journal, asks what to do with it. */
bool journal_offer_recovery(Editor *editor, Sheet *sheet, Error *error);

#endif
