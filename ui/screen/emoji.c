/* The terminal is asked how wide it draws an emoji. If that is not as curses thinks, curses gets
 * the first character only, and the emoji is drawn over that afterwards.
 *
 * Asking takes a round trip, so one answer stands for all emoji of the same shape: the same size
 * in bytes, the same joiners, and characters of the same widths between them. */
#include "ui/screen/emoji.h"

#include "model/support/unicode.h"
#include "ui/screen/styles.h"
#include "ui/screen/terminal.h"

#include <assert.h>
#include <curses.h>
#include <wchar.h>

/* Past these limits an emoji is left to curses, or shown by its first character. */
enum { LONGEST = 64, MOST_SHAPES = 64, MOST_SHOWN = 1024 };

enum { ZERO_WIDTH_JOINER = 0x200D, EMOJI_PRESENTATION = 0xFE0F };

typedef struct {
    int row, column;
    Style style;
    char bytes[LONGEST];
} Overlay;

static struct {
    struct {
        uint64_t shape;
        int width;
    } known[MOST_SHAPES];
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
    return code == ZERO_WIDTH_JOINER || code == EMOJI_PRESENTATION || is_skin_tone || is_tag;
}

int emoji_width(Slice grapheme)
{
    uint64_t shape = grapheme.size;
    int sum = 0;
    bool is_joined = false;
    for (size_t at = 0; at < grapheme.size; at += utf8_read(grapheme, at).size) {
        const uint32_t code = utf8_read(grapheme, at).code;
        const int own = wcwidth((wchar_t)code);
        if (unicode_is_unprintable(code) && !emoji_joins(code))
            return 0;
        is_joined |= at && emoji_joins(code);
        /* Without their last four bits, all skin tones are one. */
        shape = hash_mix(shape, emoji_joins(code) ? code >> 4 : (uint64_t)own);
        sum += own > 0 ? own : 0;
    }
    if (!is_joined || grapheme.size >= LONGEST)
        return 0;
    size_t i = 0;
    while (i < emoji.known_count && emoji.known[i].shape != shape)
        i++;
    if (i == emoji.known_count && i < MOST_SHAPES) {
        emoji.known[i].shape = shape;
        emoji.known[emoji.known_count++].width = terminal_measure(grapheme);
    }
    const int width = i < MOST_SHAPES ? emoji.known[i].width : 0;
    return width != sum && width >= wcwidth((wchar_t)utf8_read(grapheme, 0).code) ? width : 0;
}

void emoji_begin(void)
{
    emoji.count = 0;
}

void emoji_paint(int row, int column, Slice grapheme, Style style)
{
    assert(grapheme.size < LONGEST);
    const wchar_t first = (wchar_t)utf8_read(grapheme, 0).code;
    (void)printw("%lc%*s", (wint_t)first, emoji_width(grapheme) - wcwidth(first), "");
    if (emoji.count == MOST_SHOWN)
        return;
    emoji.overlays[emoji.count] = (Overlay){row, column, style, ""};
    memcpy(emoji.overlays[emoji.count++].bytes, grapheme.data, grapheme.size);
}

/* Whether something was painted over it later. */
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
        const uint64_t place = (uint64_t)overlay.row << 16 | (uint64_t)overlay.column;
        shown = hash_mix(hash_mix(shown, place), slice_hash(slice_of(overlay.bytes))) | 1;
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
        buffer_printf(&out, SAVE_CURSOR "\033[%d;%dH", overlay->row + 1, overlay->column + 1);
        style_add_sequence(overlay->style, &out);
        buffer_printf(&out, "%s" RESTORE_CURSOR, overlay->bytes);
    }
    if (out.size && !out.failed)
        terminal_send(out.data);
    buffer_free(&out);
}
