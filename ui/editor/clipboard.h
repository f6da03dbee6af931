/* Cutting, copying and pasting. */
#ifndef PLEACH_EDITOR_CLIPBOARD_H
#define PLEACH_EDITOR_CLIPBOARD_H

#include "model/encoding/encoding.h"
#include "model/support/buffer.h"
#include "ui/editor/action.h"
#include "ui/editor/sheet.h"

/* All zeros is empty. */
typedef struct {
    Buffer text;
    Encoding encoding;     /* that its stand-ins belong to */
    const Sheet *cut_from; /* pasting there again is a move... */
    size_t cut_identity;   /* ...of the nodes with this identity; 0 after a copy */
} Clipboard;

void clipboard_free(Clipboard *clipboard);
/* Call it before a sheet is freed. */
void clipboard_forget_sheet(Clipboard *clipboard, const Sheet *sheet);

/* Pastes text from outside. If it cannot go in as markup, offers to escape it. */
bool clipboard_paste_text(Editor *editor, Slice text, Error *error);

Action clipboard_cut, clipboard_copy, clipboard_paste;

#endif
