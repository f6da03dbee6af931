#include "ui/screen/widgets.h"

#include "model/support/text.h"
#include "model/support/unicode.h"
#include "model/tree/kinds.h"
#include "ui/screen/decoder.h"
#include "ui/screen/terminal.h"

#include <ctype.h>
#include <strings.h>

enum { MOST_MESSAGE_ROWS = 4, MOST_PICKER_ROWS = 14, WHEEL_STEP = 3 };

void widget_paint_hints(Pen pen, const char *hints)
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

int widget_paint_message(int last_row, const char *message, Style style)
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

typedef struct {
    size_t cursor;
    bool is_offered; /* the text is only a suggestion so far */
} Typing;

static size_t previous_grapheme(Slice text, size_t offset)
{
    size_t start = 0;
    for (size_t at = 0; at < offset; at = utf8_grapheme_end(text, at))
        start = at;
    return start;
}

static void splice_text(Buffer *text, Typing *typing, Span span, Slice inserted)
{
    Buffer changed = {0};
    if (typing->is_offered)
        span = (Span){0, text->size};
    buffer_add(&changed, slice_cut(buffer_slice(text), 0, span.start));
    buffer_add(&changed, inserted);
    buffer_add(&changed, slice_from(buffer_slice(text), span.end));
    if (!changed.failed) {
        buffer_move(text, &changed);
        typing->cursor = span.start + inserted.size;
    }
    buffer_free(&changed);
}

static size_t skip_word(Slice text, size_t at, Direction direction)
{
    for (bool has_met_word = false; direction == FORWARDS ? at < text.size : at > 0;) {
        const size_t next =
            direction == FORWARDS ? utf8_grapheme_end(text, at) : previous_grapheme(text, at);
        const bool is_word = unicode_is_word_character(utf8_read(text, min_size(at, next)).code);
        if (has_met_word && !is_word)
            break;
        has_met_word |= is_word;
        at = next;
    }
    return at;
}

/* Where a key moves the cursor to, or deletes up to; NO_OFFSET if it does neither. */
static size_t reach_of(Key key, Slice text, size_t cursor)
{
    switch (key) {
    case K_LEFT:
    case K_BACKSPACE:
        return previous_grapheme(text, cursor);
    case K_RIGHT:
    case K_DELETE:
        return cursor < text.size ? utf8_grapheme_end(text, cursor) : cursor;
    case K_CTRL | K_LEFT:
    case K_ALT | K_LEFT:
    case K_ALT | 'B':
    case K_ALT | K_BACKSPACE:
    case K_CTRL | 'W':
        return skip_word(text, cursor, BACKWARDS);
    case K_CTRL | K_RIGHT:
    case K_ALT | K_RIGHT:
    case K_ALT | 'F':
    case K_CTRL | K_DELETE:
        return skip_word(text, cursor, FORWARDS);
    case K_HOME:
    case K_CTRL | 'A':
    case K_CTRL | 'U':
        return 0;
    case K_END:
    case K_CTRL | 'E':
        return text.size;
    default:
        return NO_OFFSET;
    }
}

/* Returns whether the text may have changed. */
static bool edit_line(Buffer *text, Typing *typing, Key key)
{
    const Slice pasted = terminal_pasted();
    const size_t cursor = typing->cursor, reach = reach_of(key, buffer_slice(text), cursor);
    const bool deletes = (key & ~(Key)K_ALT) == K_BACKSPACE || (key & ~(Key)K_CTRL) == K_DELETE ||
                         key == (K_CTRL | 'U') || key == (K_CTRL | 'W');
    char room[4];
    if (is_character_key(key))
        splice_text(text, typing, (Span){cursor, cursor}, utf8_spell(key, room));
    else if (key == K_PASTE)
        splice_text(text, typing, (Span){cursor, cursor},
                    slice_cut(pasted, 0,
                              min_size(slice_find_byte(pasted, 0, '\n'),
                                       slice_find_byte(pasted, 0, '\r'))));
    else if (deletes)
        splice_text(text, typing, (Span){min_size(cursor, reach), max_size(cursor, reach)},
                    slice_of(""));
    else if (reach != NO_OFFSET)
        typing->cursor = reach;
    else
        return false;
    typing->is_offered = false;
    return deletes || reach == NO_OFFSET;
}

static void paint_prompt(const Prompt *prompt, const Typing *typing)
{
    const Area screen = paint_whole_area();
    const Slice text = buffer_slice(&prompt->text);
    Pen pen = pen_in(screen, screen.height - 1);
    paint_format(&pen, STYLE_KEY, " %s ", prompt->label);
    size_t first = 0;
    while (first < typing->cursor &&
           paint_text_width(slice_cut(text, first, typing->cursor)) + 2 > pen.limit - pen.column)
        first = utf8_grapheme_end(text, first);
    const Pen cursor = {
        pen.row, pen.column + paint_text_width(slice_cut(text, first, typing->cursor)), pen.limit};
    paint_text(&pen, slice_from(text, first), typing->is_offered ? STYLE_SELECTION : STYLE_TEXT);
    const int hints_start =
        pen.limit - (prompt->hints ? paint_text_width(slice_of(prompt->hints)) + 2 : 0);
    const Pen hints = {pen.row, hints_start > pen.column + 2 ? hints_start : pen.column + 2,
                       pen.limit};
    paint_fill(&pen, " ", STYLE_TEXT);
    if (prompt->hints)
        widget_paint_hints(hints, prompt->hints);
    paint_end(&cursor);
}

bool prompt_run(Prompt *prompt)
{
    Typing typing = {prompt->text.size, prompt->text.size > 0};
    for (;;) {
        if (!terminal_has_input()) {
            prompt->backdrop.paint(prompt->backdrop.context);
            paint_prompt(prompt, &typing);
        }
        const Key key = terminal_key(WAIT_FOREVER, -1);
        if (key != K_HANGUP && prompt->on_key && prompt->on_key(prompt, key))
            typing.cursor = min_size(typing.cursor, prompt->text.size);
        else if (key == K_ENTER || is_leaving_key(key))
            return key == K_ENTER;
        else if (edit_line(&prompt->text, &typing, key) && prompt->on_change)
            prompt->on_change(prompt);
    }
}

char widget_ask(Backdrop backdrop, const char *question, const char *hints, const char *answers)
{
    for (;;) {
        backdrop.paint(backdrop.context);
        const Area screen = paint_whole_area();
        Pen pen = pen_in(screen, screen.height - 1);
        (void)widget_paint_message(screen.height - 2, question, STYLE_NOTICE);
        paint_fill(&pen, " ", STYLE_TEXT);
        widget_paint_hints(pen_in(screen, screen.height - 1), hints);
        paint_end(NULL);
        const Key key = terminal_key(WAIT_FOREVER, -1);
        if (is_leaving_key(key) && key != (K_CTRL | 'Q'))
            return 0;
        if (key == K_ENTER)
            return answers[0];
        if (key > ' ' && key < 0x80 && strchr(answers, tolower((int)key)))
            return (char)tolower((int)key);
    }
}

bool widget_move_in_list(Key key, size_t count, int page, size_t *index)
{
    const MouseAction wheel = key == K_MOUSE ? terminal_mouse().action : MOUSE_OTHER;
    size_t step = key == K_PAGE_UP || key == K_PAGE_DOWN ? (size_t)(page > 1 ? page - 1 : 1) : 1;
    if (key == K_HOME || key == K_END || key == K_MOUSE)
        step = key == K_MOUSE ? WHEEL_STEP : count;
    if (key == K_UP || key == K_PAGE_UP || key == K_HOME || wheel == MOUSE_WHEEL_UP)
        *index -= min_size(*index, step);
    else if (key == K_DOWN || key == K_PAGE_DOWN || key == K_END || wheel == MOUSE_WHEEL_DOWN)
        *index = min_size(*index + step, count - (count > 0));
    else
        return false;
    return true;
}

void widget_keep_in_view(size_t index, int height, size_t *top)
{
    const size_t rows = height > 1 ? (size_t)height : 1;
    *top = index < *top ? index : (index >= *top + rows ? index - rows + 1 : *top);
}

typedef struct {
    Prompt prompt; /* first, so that its callbacks find the rest */
    Backdrop backdrop;
    const Strings *entries;
    Offsets matches;
    size_t chosen, top;
} Picker;

/* Every typed word must occur; the lower the rank, the better. NO_OFFSET if it does not match. */
static size_t rank_entry(const char *entry, Slice typed)
{
    size_t rank = 0;
    for (size_t at = 0, end = 0; (at = skip_space(typed, end)) < typed.size;) {
        end = slice_find_byte(typed, at, ' ');
        const char *found = entry;
        while (*found && strncasecmp(found, typed.data + at, end - at) != 0)
            found++;
        if (!*found)
            return NO_OFFSET;
        const size_t own = found == entry ? 0 : (isalnum((unsigned char)found[-1]) ? 2 : 1);
        rank = max_size(rank, own);
    }
    return rank;
}

static void narrow_down(Prompt *prompt)
{
    Picker *picker = (Picker *)prompt;
    picker->matches.count = picker->chosen = picker->top = 0;
    for (size_t rank = 0; rank <= 2; rank++)
        for (size_t i = 0; i < picker->entries->count; i++)
            if (rank_entry(picker->entries->items[i], buffer_slice(&prompt->text)) == rank &&
                !ARRAY_PUSH(&picker->matches, i))
                return;
}

static void paint_picker(void *context)
{
    Picker *picker = context;
    picker->backdrop.paint(picker->backdrop.context);
    const Area screen = paint_whole_area();
    const int rows = (int)min_size(min_size(picker->matches.count, MOST_PICKER_ROWS),
                                   (size_t)(screen.height > 3 ? screen.height - 3 : 1));
    widget_keep_in_view(picker->chosen, rows, &picker->top);
    paint_rule(pen_in(screen, screen.height - 2 - rows), STYLE_FAINT, "%zu of %zu",
               picker->matches.count, picker->entries->count);
    for (int row = 0; row < rows && picker->top + (size_t)row < picker->matches.count; row++) {
        const size_t index = picker->top + (size_t)row;
        const Slice entry = slice_of(picker->entries->items[picker->matches.items[index]]);
        const size_t tab = slice_find_byte(entry, 0, '\t');
        const Slice note = slice_from(entry, min_size(tab + 1, entry.size));
        const Style style = index == picker->chosen ? STYLE_SELECTION : STYLE_TEXT;
        Pen pen = pen_in(screen, screen.height - 1 - rows + row);
        pen.limit -= paint_text_width(note) + 1;
        paint_format(&pen, style, " %.*s", (int)tab, entry.data);
        paint_fill(&pen, " ", style);
        pen.limit = screen.width;
        paint_text(&pen, note, index == picker->chosen ? style : STYLE_KEY);
        paint_fill(&pen, " ", style);
    }
}

static bool move_in_picker(Prompt *prompt, Key key)
{
    Picker *picker = (Picker *)prompt;
    return key != K_HOME && key != K_END &&
           widget_move_in_list(key, picker->matches.count, MOST_PICKER_ROWS, &picker->chosen);
}

size_t widget_pick(Backdrop backdrop, const char *label, const Strings *entries, Buffer *typed)
{
    Picker picker = {.backdrop = backdrop, .entries = entries};
    picker.prompt = (Prompt){
        label, "Enter choose  Esc back", {0}, {paint_picker, &picker}, narrow_down, move_in_picker};
    narrow_down(&picker.prompt);
    const bool is_entered = prompt_run(&picker.prompt);
    const size_t chosen = is_entered && picker.chosen < picker.matches.count
                              ? picker.matches.items[picker.chosen]
                              : NO_OFFSET;
    if (is_entered && typed)
        buffer_move(typed, &picker.prompt.text);
    buffer_free(&picker.prompt.text);
    ARRAY_FREE(&picker.matches);
    return chosen;
}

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
        const char sign = page->kind == PAGE_SIGNED ? line.data[0] : ' ';
        const bool is_marked = page->kind == PAGE_REDLINE && line.data[0] == ' ';
        Style style = page->kind == PAGE_REDLINE && !is_marked ? STYLE_KEY
                      : sign == '+'
                          ? STYLE_ADDED
                          : (sign == '-' ? STYLE_REMOVED : (sign == '#' ? STYLE_KEY : STYLE_TEXT));
        while (slice_ends_with(line, "\n") || slice_ends_with(line, "\r"))
            line.size--;
        line = slice_from(line, sign == '#' ? min_size(2, line.size) : 0);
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
    const size_t present = slice_count_byte(slice_cut(page->text, 0, page->top), '\n');
    size_t line = present;
    if (!widget_move_in_list(key, count, paint_whole_area().height - 3, &line))
        return false;
    for (page->top = 0; line--;)
        page->top = slice_find_byte(page->text, page->top, '\n') + 1;
    return true;
}

void page_run(Page *page)
{
    for (Key key = NO_KEY; !is_leaving_key(key) && key != 'q' && key != K_ENTER && key != K_F1;) {
        (void)page_scroll(page, key == ' ' ? K_PAGE_DOWN : key);
        page_paint(page);
        widget_paint_hints(pen_in(paint_whole_area(), paint_whole_area().height - 1),
                           "Up/Down scroll  PageUp/PageDown page  Esc back");
        paint_end(NULL);
        key = terminal_key(WAIT_FOREVER, -1);
    }
}
