/* Drawing. Whatever text is painted, no control character reaches the terminal. */
#ifndef PLEACH_SCREEN_PAINT_H
#define PLEACH_SCREEN_PAINT_H

#include "model/support/array.h"
#include "model/support/error.h"

typedef enum {
    STYLE_TEXT,
    STYLE_DELIMITER,
    STYLE_NAME,
    STYLE_ATTRIBUTE,
    STYLE_VALUE,
    STYLE_REFERENCE,
    STYLE_COMMENT,
    STYLE_SPECIAL, /* instructions, the doctype, the ends of CDATA */
    STYLE_DRAFT,
    STYLE_MISSPELT,
    STYLE_MATCHING_TAG,
    STYLE_SELECTION,
    STYLE_FOUND,
    STYLE_CONTROL,
    STYLE_FAINT,
    STYLE_STRONG,
    STYLE_STATUS,
    STYLE_KEY,
    STYLE_ADDED,
    STYLE_REMOVED,
    STYLE_DIFFERENT,
    STYLE_GONE,
    STYLE_NOTICE,
    STYLE_ERROR,
    STYLE_POPUP,
    STYLE_COUNT
} Style;

typedef enum {
    GLYPH_ACROSS,
    GLYPH_DOWN,
    GLYPH_TEE_DOWN,
    GLYPH_TEE_UP,
    GLYPH_OPEN,
    GLYPH_CLOSED,
    GLYPH_MORE,
    GLYPH_CHANGED,
} Glyph;

typedef struct {
    int top, left, height, width;
} Area;

/* A place to paint, which moves on as it is painted at. Nothing is painted from `limit` on. */
typedef struct {
    int row, column, limit;
} Pen;

/* One grapheme as it is shown. */
typedef struct {
    size_t size; /* in bytes */
    int width;
} Cell;

/* What a prompt or a list is painted over. It paints the whole screen but does not show it. */
typedef struct {
    void (*paint)(void *context);
    void *context;
} Backdrop;

/* Call it once the terminal is open. `colours` holds pairs of a style's name and a description that
 * style_check_colour has accepted. A `tab_width` of 0 is the usual one. */
void paint_init(const Strings *colours, size_t tab_width);

/* Clears the screen and returns it. */
Area paint_begin(void);
/* Shows what was painted, with the cursor at `cursor`; NULL hides it. */
void paint_end(const Pen *cursor);
Area paint_whole_area(void);

static inline Pen pen_in(Area area, int row)
{
    return (Pen){area.top + row, area.left, area.left + area.width};
}

/* The grapheme that starts at `at`, which must be inside the text. `column` matters for tabs
 * only. */
Cell paint_measure_cell(Slice text, size_t at, int column);
/* In columns. It stops counting far beyond the width of any screen. */
int paint_text_width(Slice text);

/* Paints one grapheme of a measured width. The pen moves on even if it does not fit. */
void paint_cell(Pen *pen, Slice bytes, int width, Style style);
/* Ends in an ellipsis if it does not fit. */
void paint_text(Pen *pen, Slice text, Style style);
void paint_format(Pen *pen, Style style, const char *format, ...) PRINTF_LIKE(3, 4);
/* Repeats a one-column string up to the pen's limit. */
void paint_fill(Pen *pen, const char *filler, Style style);
/* A line across the pen's row, with a title near its start. */
void paint_rule(Pen pen, Style title_style, const char *format, ...) PRINTF_LIKE(3, 4);

/* One column wide, and ASCII where the terminal needs that. */
const char *paint_glyph(Glyph glyph);

/* The end of the first row of `line` when it is wrapped to `width`: after a space or a wide
 * character where there is one. A row takes at least one grapheme, however narrow it is. */
size_t paint_wrap_end(Slice line, int width);

#endif
