/* Asking for a line of text or for one key. Each takes over the keyboard until it is answered. */
#ifndef PLEACH_SCREEN_PROMPT_H
#define PLEACH_SCREEN_PROMPT_H

#include "ui/screen/keys.h"
#include "ui/screen/paint.h"

typedef struct Prompt Prompt;
struct Prompt {
    const char *label;
    const char *hints; /* at the right end, if there is room; may be NULL */
    Buffer text;       /* the caller's; what it holds at first is replaced by typing */
    Backdrop backdrop;
    /* Both may be NULL. `on_key` sees each key first, and returns whether it has used it. */
    void (*on_change)(Prompt *prompt);
    bool (*on_key)(Prompt *prompt, Key key);
};

/* False if it was cancelled. A key for which there is no memory leaves the text as it is shown. */
bool prompt_run(Prompt *prompt);

/* Shows a question, and waits for one of the lower-case `answers`; Enter stands for the first.
 * Returns 0 if it was cancelled. */
char prompt_ask(Backdrop backdrop, const char *answers, const char *hints, const char *format, ...)
    PRINTF_LIKE(4, 5);

#endif
