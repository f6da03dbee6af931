/* A screen of lines to read and scroll through. */
#ifndef PLEACH_SCREEN_PAGE_H
#define PLEACH_SCREEN_PAGE_H

#include "ui/screen/keys.h"

/* How the text is marked up. */
typedef enum {
    PAGE_SIGNED,  /* a line that starts with + or - is added or removed, and with # a heading */
    PAGE_REDLINE, /* [-removed-] and {+added+}; a line that is not indented is a heading */
} PageKind;

/* It borrows its title and text. */
typedef struct {
    const char *title;
    Slice text;
    size_t top; /* the offset of the first line shown */
    PageKind kind;
} Page;

/* For a Backdrop, with the page. */
void page_paint(void *context);
/* Returns whether the key was one that scrolls. */
bool page_scroll(Page *page, Key key);
/* Shows the page until the reader leaves it. */
void page_run(Page *page);

#endif
