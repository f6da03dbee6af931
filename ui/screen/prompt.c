#include "ui/screen/prompt.h"

#include "model/support/unicode.h"
#include "model/tree/kinds.h"
#include "ui/screen/footer.h"
#include "ui/screen/terminal.h"

#include <ctype.h>
#include <stdarg.h>
#include <stdio.h>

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

static Slice first_line(Slice text)
{
    return slice_cut(text, 0,
                     min_size(slice_find_byte(text, 0, '\n'), slice_find_byte(text, 0, '\r')));
}

/* Returns whether the text may have changed. */
static bool edit_line(Buffer *text, Typing *typing, Key key)
{
    const size_t cursor = typing->cursor, reach = reach_of(key, buffer_slice(text), cursor);
    const bool deletes = (key & ~(Key)K_ALT) == K_BACKSPACE || (key & ~(Key)K_CTRL) == K_DELETE ||
                         key == (K_CTRL | 'U') || key == (K_CTRL | 'W');
    char room[4];
    if (key_is_character(key))
        splice_text(text, typing, (Span){cursor, cursor}, utf8_encode(key, room));
    else if (key == K_PASTE)
        splice_text(text, typing, (Span){cursor, cursor},
                    first_line(buffer_slice(terminal_pasted())));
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
    /* A long text loses its start, so that the cursor stays in sight. */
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
        footer_paint_hints(hints, prompt->hints);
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
        else if (key == K_ENTER || key_is_leaving(key))
            return key == K_ENTER;
        else if (edit_line(&prompt->text, &typing, key) && prompt->on_change)
            prompt->on_change(prompt);
    }
}

char prompt_ask(Backdrop backdrop, const char *answers, const char *hints, const char *format, ...)
{
    char question[ERROR_MESSAGE_SIZE];
    va_list arguments;
    va_start(arguments, format);
    (void)vsnprintf(question, sizeof question, format, arguments);
    va_end(arguments);
    for (;;) {
        backdrop.paint(backdrop.context);
        const Area screen = paint_whole_area();
        Pen pen = pen_in(screen, screen.height - 1);
        (void)footer_paint_message(screen.height - 2, question, STYLE_NOTICE);
        paint_fill(&pen, " ", STYLE_TEXT);
        footer_paint_hints(pen_in(screen, screen.height - 1), hints);
        paint_end(NULL);
        const Key key = terminal_key(WAIT_FOREVER, -1);
        /* Ctrl-Q may be what led here, and pressing it twice is no answer. */
        if (key_is_leaving(key) && key != (K_CTRL | 'Q'))
            return 0;
        if (key == K_ENTER)
            return answers[0];
        if (key > ' ' && key < 0x80 && strchr(answers, tolower((int)key)))
            return (char)tolower((int)key);
    }
}
