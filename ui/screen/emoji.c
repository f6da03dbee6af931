/* The terminal is asked once for each make of emoji how wide it draws that. If it is not as curses
 * thinks, curses gets the first character only, and the whole is drawn over that afterwards. */
#include "ui/screen/emoji.h"

#include "model/support/unicode.h"
#include "ui/screen/styles.h"
#include "ui/screen/terminal.h"

#include <curses.h>
#include <wchar.h>

enum { LONGEST = 64, MOST_MAKES = 64, MOST_SHOWN = 1024 };

typedef struct {
    int row, column;
    Style style;
    char bytes[LONGEST];
} Overlay;

static struct {
    struct {
        uint64_t make;
        int width;
    } known[MOST_MAKES];
    size_t known_count;
    Overlay overlays[MOST_SHOWN];
    size_t count;
    uint64_t shown; /* a hash of those on the screen; 0 if there are none */
    int first_row, last_row;
} emoji;

bool emoji_joins(uint32_t code)
{
    const bool is_skin_tone = code >= 0x1F3FB && code <= 0x1F3FF,
               is_tag = code >= 0xE0020 && code <= 0xE007F;
    return code == 0x200D || code == 0xFE0F || is_skin_tone || is_tag;
}

int emoji_width(Slice grapheme)
{
    uint64_t make = grapheme.size;
    int sum = 0;
    bool is_joined = false;
    for (size_t at = 0; at < grapheme.size; at += utf8_read(grapheme, at).size) {
        const uint32_t code = utf8_read(grapheme, at).code;
        const int own = wcwidth((wchar_t)code);
        if (unicode_is_unprintable(code) && !emoji_joins(code))
            return 0;
        is_joined |= at && emoji_joins(code);
        make = hash_mix(make, emoji_joins(code) ? code >> 4 : (uint64_t)own);
        sum += own > 0 ? own : 0;
    }
    if (!is_joined || grapheme.size >= LONGEST)
        return 0;
    size_t i = 0;
    while (i < emoji.known_count && emoji.known[i].make != make)
        i++;
    if (i == emoji.known_count && i < MOST_MAKES) {
        emoji.known[i].make = make;
        emoji.known[emoji.known_count++].width = terminal_measure(grapheme);
    }
    const int width = i < MOST_MAKES ? emoji.known[i].width : 0;
    return width != sum && width >= wcwidth((wchar_t)utf8_read(grapheme, 0).code) ? width : 0;
}

void emoji_begin(void)
{
    emoji.count = 0;
}

void emoji_paint(int row, int column, Slice grapheme, Style style)
{
    const wchar_t first = (wchar_t)utf8_read(grapheme, 0).code;
    (void)printw("%lc%*s", (wint_t)first, emoji_width(grapheme) - wcwidth(first), "");
    if (emoji.count == MOST_SHOWN)
        return;
    emoji.overlays[emoji.count] = (Overlay){row, column, style, ""};
    memcpy(emoji.overlays[emoji.count++].bytes, grapheme.data, grapheme.size);
}

static bool is_covered(const Overlay *overlay)
{
    cchar_t cell;
    wchar_t codes[CCHARW_MAX + 1];
    attr_t attributes = 0;
    short pair = 0;
    return mvin_wch(overlay->row, overlay->column, &cell) == ERR ||
           getcchar(&cell, codes, &attributes, &pair, NULL) == ERR ||
           (uint32_t)codes[0] != utf8_read(slice_of(overlay->bytes), 0).code;
}

void emoji_prepare(void)
{
    size_t kept = 0;
    uint64_t shown = 0;
    for (size_t i = 0; i < emoji.count; i++) {
        const Overlay overlay = emoji.overlays[i];
        if (is_covered(&overlay))
            continue;
        emoji.overlays[kept++] = overlay;
        shown = hash_mix(hash_mix(shown, (uint64_t)overlay.row << 16 | (uint64_t)overlay.column),
                         slice_hash(slice_of(overlay.bytes))) |
                1;
    }
    emoji.count = kept;
    /* curses would move or keep what it believes to be there. */
    if (emoji.shown && shown != emoji.shown)
        (void)wredrawln(stdscr, emoji.first_row, emoji.last_row - emoji.first_row + 1);
    emoji.shown = shown;
    emoji.first_row = LINES;
    emoji.last_row = 0;
    for (const Overlay *overlay = emoji.overlays; overlay < emoji.overlays + kept; overlay++) {
        emoji.first_row = overlay->row < emoji.first_row ? overlay->row : emoji.first_row;
        emoji.last_row = overlay->row > emoji.last_row ? overlay->row : emoji.last_row;
    }
}

void emoji_show(void)
{
    Buffer out = {0};
    for (const Overlay *overlay = emoji.overlays; overlay < emoji.overlays + emoji.count;
         overlay++) {
        buffer_printf(&out, "\0337\033[%d;%dH", overlay->row + 1, overlay->column + 1);
        style_add_sequence(overlay->style, &out);
        buffer_printf(&out, "%s\0338", overlay->bytes);
    }
    if (out.size && !out.failed)
        terminal_send(out.data);
    buffer_free(&out);
}
