#include "ui/screen/page.h"

#include "model/support/text.h"
#include "ui/screen/footer.h"
#include "ui/screen/paint.h"
#include "ui/screen/scrolling.h"
#include "ui/screen/terminal.h"

/* `*style` carries over from one row of a line to the next. */
static void paint_marked(Pen pen, Slice row, Style *style)
{
    for (size_t at = 0, end = 0; at < row.size; at = end) {
        if (*style == STYLE_TEXT && (slice_has_at(row, at, "[-") || slice_has_at(row, at, "{+")))
            *style = row.data[at] == '[' ? STYLE_REMOVED : STYLE_ADDED;
        const size_t closer = slice_find(row, at, slice_of(*style == STYLE_ADDED ? "+}" : "-]"));
        end = *style == STYLE_TEXT ? min_size(slice_find(row, at, slice_of("[-")),
                                              slice_find(row, at, slice_of("{+")))
                                   : min_size(closer + 2, row.size);
        paint_text(&pen, slice_cut(row, at, end), *style);
        *style = closer < row.size ? STYLE_TEXT : *style;
    }
}

static Style line_style(PageKind kind, char first)
{
    if (kind == PAGE_REDLINE)
        return first == ' ' ? STYLE_TEXT : STYLE_KEY;
    if (first == '#')
        return STYLE_KEY;
    return first == '+' ? STYLE_ADDED : (first == '-' ? STYLE_REMOVED : STYLE_TEXT);
}

void page_paint(void *context)
{
    const Page *page = context;
    const Area screen = paint_begin();
    Pen title = pen_in(screen, 0);
    paint_format(&title, STYLE_STATUS, " %s", page->title);
    paint_fill(&title, " ", STYLE_STATUS);
    int row = 1;
    size_t at = page->top;
    for (; at < page->text.size && row < screen.height - 1; at = text_next_line(page->text, at)) {
        Slice line = slice_cut(page->text, at, text_next_line(page->text, at));
        const bool has_hash = page->kind == PAGE_SIGNED && line.data[0] == '#';
        const bool is_marked = page->kind == PAGE_REDLINE && line.data[0] == ' ';
        Style style = line_style(page->kind, line.data[0]);
        while (slice_ends_with(line, "\n") || slice_ends_with(line, "\r"))
            line.size--;
        line = slice_from(line, has_hash ? min_size(strlen("# "), line.size) : 0);
        do {
            const size_t end = paint_wrap_end(line, screen.width - 1);
            Pen pen = {row++, 1, screen.width};
            if (is_marked)
                paint_marked(pen, slice_cut(line, 0, end), &style);
            else
                paint_text(&pen, slice_cut(line, 0, end), style);
            line = slice_from(line, end);
        } while (line.size && row < screen.height - 1);
    }
    if (at < page->text.size)
        paint_text(&(Pen){0, screen.width - 12, screen.width}, slice_of("more below"),
                   STYLE_STATUS);
}

bool page_scroll(Page *page, Key key)
{
    const size_t count = slice_count_byte(page->text, '\n');
    size_t line = slice_count_byte(slice_cut(page->text, 0, page->top), '\n');
    if (!scrolling_move(key, count, paint_whole_area().height - 3, &line))
        return false;
    for (page->top = 0; line--;)
        page->top = slice_find_byte(page->text, page->top, '\n') + 1;
    return true;
}

void page_run(Page *page)
{
    for (Key key = NO_KEY; !key_is_leaving(key) && key != 'q' && key != K_ENTER && key != K_F1;) {
        (void)page_scroll(page, key == ' ' ? K_PAGE_DOWN : key);
        page_paint(page);
        footer_paint("", STYLE_TEXT, "Up/Down scroll  PageUp/PageDown page  Esc back");
        paint_end(NULL);
        key = terminal_key(WAIT_FOREVER, -1);
    }
}
