/* Misspelt words: underlining and correcting them. No dictionary is loaded until that is
 * asked for. */
#ifndef PLEACH_EDITOR_SPELLING_H
#define PLEACH_EDITOR_SPELLING_H

#include "model/support/array.h"
#include "model/support/error.h"
#include "model/support/table.h"
#include "ui/editor/action.h"

/* All zeros at first; release with spelling_free. */
typedef struct {
    bool is_shown;
    Table verdicts; /* on each word in each language, and on each language */
    Table accepted; /* the words that were added or ignored */
    Error lack;     /* why the last language without a dictionary has none */
} Spelling;

void spelling_free(Spelling *spelling);

/* For Emphasis, with the editor. The word that is being typed is left out. */
void spelling_find_visible(void *context, Span visible, Spans *misspelt);

Action spelling_correct, spelling_toggle;

#endif
