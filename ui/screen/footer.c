#include "ui/screen/footer.h"

enum { MOST_MESSAGE_ROWS = 4 };

void footer_paint_hints(Pen pen, const char *hints)
{
    const Slice all = slice_of(hints);
    for (size_t at = 0, end = 0; at < all.size; at = end + 2) {
        end = slice_find(all, at, slice_of("  "));
        const Slice hint = slice_cut(all, at, end);
        const size_t space = slice_find_byte(hint, 0, ' ');
        if (pen.column + 1 + paint_text_width(hint) > pen.limit)
            continue;
        paint_text(&pen, slice_of(" "), STYLE_TEXT);
        paint_text(&pen, slice_cut(hint, 0, space), STYLE_KEY);
        paint_text(&pen, slice_from(hint, space), STYLE_TEXT);
        paint_text(&pen, slice_of(" "), STYLE_TEXT);
    }
}

int footer_paint_message(int last_row, const char *message, Style style)
{
    const Area screen = paint_whole_area();
    Slice rows[MOST_MESSAGE_ROWS];
    int count = 0;
    for (Slice rest = slice_of(message); count < MOST_MESSAGE_ROWS && (rest.size || !count);
         count++) {
        const size_t end =
            count + 1 == MOST_MESSAGE_ROWS ? rest.size : paint_wrap_end(rest, screen.width - 2);
        rows[count] = slice_cut(rest, 0, end);
        rest = slice_from(rest, end);
    }
    for (int i = 0; i < count; i++) {
        Pen pen = pen_in(screen, last_row - count + 1 + i);
        paint_text(&pen, slice_of(" "), STYLE_TEXT);
        paint_text(&pen, rows[i], style);
        paint_fill(&pen, " ", STYLE_TEXT);
    }
    return last_row - count + 1;
}

void footer_paint(const char *message, Style style, const char *hints)
{
    const Area screen = paint_whole_area();
    if (*message)
        (void)footer_paint_message(screen.height - 1, message, style);
    else
        footer_paint_hints(pen_in(screen, screen.height - 1), hints);
}
