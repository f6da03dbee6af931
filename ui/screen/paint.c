/* Drawing off the screen's edge fails in ncurses and harms nothing, so those results
 * are dropped. */
#include "ui/screen/paint.h"

#include "model/encoding/encoding.h"
#include "model/support/unicode.h"
#include "ui/screen/emoji.h"
#include "ui/screen/styles.h"
#include "ui/screen/terminal.h"

#include <assert.h>
#include <curses.h>
#include <stdarg.h>
#include <stdio.h>
#include <wchar.h>

enum {
    MOST_CODES = 12,       /* of one grapheme; the rest is not drawn */
    SPELLED_SIZE = 12,     /* holds <10FFFF> */
    FORMATTED_SIZE = 2048, /* more than a row of the screen holds */
};

static int tab_stop = 4;

void paint_init(const Strings *colours, size_t tab_width)
{
    tab_stop = tab_width ? (int)tab_width : tab_stop;
    styles_define(colours);
}

Area paint_whole_area(void)
{
    return (Area){0, 0, LINES, COLS};
}

Area paint_begin(void)
{
    (void)erase();
    emoji_begin();
    return paint_whole_area();
}

void paint_end(const Pen *cursor)
{
    static int visibility = -1;
    emoji_prepare();
    const int wanted = cursor != NULL;
    if (cursor)
        (void)move(cursor->row, cursor->column < COLS ? cursor->column : COLS - 1);
    if (wanted != visibility)
        (void)curs_set(visibility = wanted);
    (void)refresh();
    emoji_show();
}

const char *paint_glyph(Glyph glyph)
{
    /* In the order of Glyph, each with its ASCII form. */
    static const char *const glyphs[][2] = {{"\u2500", "-"}, {"\u2502", "|"}, {"\u252C", "+"},
                                            {"\u2534", "+"}, {"\u25BE", "v"}, {"\u25B8", ">"},
                                            {"\u2026", "~"}, {"\u258E", "|"}};
    return glyphs[glyph][terminal_is_plain()];
}

/* Writes out a character that a terminal must not be sent, and returns the width of that; 0 for
 * all others. */
static int spell_control(Slice bytes, char spelled[static SPELLED_SIZE])
{
    const Character character = utf8_read(bytes, 0);
    if (!character.valid || character.code >= STAND_IN_BASE)
        return snprintf(spelled, SPELLED_SIZE, "<%02X>",
                        character.valid ? character.code & 0xFF : (unsigned char)bytes.data[0]);
    if (character.code < ' ' || character.code == 0x7F)
        return snprintf(spelled, SPELLED_SIZE, "^%c", (char)(character.code ^ 0x40));
    if (unicode_is_unprintable(character.code) || wcwidth((wchar_t)character.code) < 1)
        return snprintf(spelled, SPELLED_SIZE, "<%04X>", character.code);
    return 0;
}

/* What curses is given of a grapheme, and how wide it takes that to be. */
static size_t codes_to_send(Slice bytes, wchar_t codes[static MOST_CODES], int *width)
{
    size_t count = 0;
    *width = 0;
    for (size_t at = 0; at < bytes.size && count < MOST_CODES; at += utf8_read(bytes, at).size) {
        const uint32_t code = utf8_read(bytes, at).code;
        const int own = wcwidth((wchar_t)code);
        if (count && (own < 0 || (unicode_is_unprintable(code) && !emoji_joins(code))))
            break;
        codes[count++] = (wchar_t)code;
        *width += own;
    }
    return count;
}

Cell paint_measure_cell(Slice text, size_t at, int column)
{
    assert(at < text.size);
    const unsigned char byte = (unsigned char)text.data[at];
    /* Printable ASCII that no combining mark can follow. */
    if (byte >= ' ' && byte < 0x7F &&
        (at + 1 == text.size || (unsigned char)text.data[at + 1] < 0x80))
        return (Cell){1, 1};
    if (byte == '\t')
        return (Cell){1, tab_stop - column % tab_stop};
    char spelled[SPELLED_SIZE];
    wchar_t codes[MOST_CODES];
    const Slice bytes = slice_cut(text, at, utf8_grapheme_end(text, at));
    Cell cell = {bytes.size, spell_control(bytes, spelled)};
    if (!cell.width)
        cell.width = emoji_width(bytes);
    if (!cell.width)
        (void)codes_to_send(bytes, codes, &cell.width);
    return cell;
}

int paint_text_width(Slice text)
{
    int width = 0;
    for (size_t at = 0; at < text.size && width < INT16_MAX;) {
        const Cell cell = paint_measure_cell(text, at, width);
        width += cell.width;
        at += cell.size;
    }
    return width;
}

void paint_cell(Pen *pen, Slice bytes, int width, Style style)
{
    const int column = pen->column;
    pen->column += width;
    if (pen->column > pen->limit || move(pen->row, column) == ERR)
        return;
    char spelled[SPELLED_SIZE];
    wchar_t codes[MOST_CODES];
    style_use(style);
    if (bytes.size == 1 && bytes.data[0] >= ' ' && bytes.data[0] < 0x7F) {
        (void)addch((chtype)bytes.data[0]);
    } else if (bytes.data[0] == '\t') {
        (void)printw("%*s", width, "");
    } else if (spell_control(bytes, spelled)) {
        style_use(style == STYLE_SELECTION ? style : STYLE_CONTROL);
        (void)addstr(spelled);
    } else if (emoji_width(bytes)) {
        emoji_paint(pen->row, column, bytes, style);
    } else {
        (void)addnwstr(codes, (int)codes_to_send(bytes, codes, &width));
    }
}

void paint_text(Pen *pen, Slice text, Style style)
{
    const int start = pen->column;
    for (size_t at = 0; at < text.size && pen->column < pen->limit;) {
        const Cell cell = paint_measure_cell(text, at, pen->column - start);
        const int room = pen->limit - pen->column;
        if (cell.width > room || (cell.width == room && at + cell.size < text.size)) {
            paint_fill(pen, paint_glyph(GLYPH_MORE), style);
            return;
        }
        paint_cell(pen, slice_cut(text, at, at + cell.size), cell.width, style);
        at += cell.size;
    }
}

static void paint_listed(Pen *pen, Style style, const char *format, va_list arguments)
    PRINTF_LIKE(3, 0);

static void paint_listed(Pen *pen, Style style, const char *format, va_list arguments)
{
    char text[FORMATTED_SIZE];
    (void)vsnprintf(text, sizeof text, format, arguments);
    paint_text(pen, slice_of(text), style);
}

void paint_format(Pen *pen, Style style, const char *format, ...)
{
    va_list arguments;
    va_start(arguments, format);
    paint_listed(pen, style, format, arguments);
    va_end(arguments);
}

void paint_fill(Pen *pen, const char *filler, Style style)
{
    while (pen->column < pen->limit)
        paint_cell(pen, slice_of(filler), 1, style);
}

void paint_rule(Pen pen, Style title_style, const char *format, ...)
{
    va_list arguments;
    va_start(arguments, format);
    paint_format(&pen, STYLE_FAINT, "%s ", paint_glyph(GLYPH_ACROSS));
    paint_listed(&pen, title_style, format, arguments);
    paint_text(&pen, slice_of(" "), STYLE_FAINT);
    paint_fill(&pen, paint_glyph(GLYPH_ACROSS), STYLE_FAINT);
    va_end(arguments);
}

size_t paint_wrap_end(Slice line, int width)
{
    size_t at = 0, after_space = 0;
    bool has_word = false;
    for (int column = 0; at < line.size;) {
        const Cell cell = paint_measure_cell(line, at, column);
        column += cell.width;
        if (column > width && at)
            return after_space ? after_space : at;
        has_word |= !is_space(line.data[at]);
        if (has_word && (is_space(line.data[at]) || cell.width == 2))
            after_space = at + cell.size;
        at += cell.size;
    }
    return at;
}
