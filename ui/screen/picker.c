#include "ui/screen/picker.h"

#include "model/support/unicode.h"
#include "ui/screen/keys.h"
#include "ui/screen/prompt.h"
#include "ui/screen/scrolling.h"

#include <ctype.h>
#include <strings.h>

enum { MOST_PICKER_ROWS = 14 };

/* Where a typed word first occurs in an entry, from the best to the worst. */
typedef enum { RANK_AT_START, RANK_AT_WORD, RANK_INSIDE_WORD, RANK_NOWHERE } Rank;

typedef struct {
    Prompt prompt; /* first, so that its callbacks find the rest */
    Backdrop backdrop;
    const Strings *entries;
    Offsets matches;
    size_t chosen, top;
} Picker;

/* That of the typed word that fits worst. */
static Rank rank_entry(const char *entry, Slice typed)
{
    Rank rank = RANK_AT_START;
    for (size_t at = 0, end = 0; (at = skip_space(typed, end)) < typed.size;) {
        end = slice_find_byte(typed, at, ' ');
        const char *found = entry;
        while (*found && strncasecmp(found, typed.data + at, end - at) != 0)
            found++;
        if (!*found)
            return RANK_NOWHERE;
        const Rank own =
            found == entry ? RANK_AT_START
                           : (isalnum((unsigned char)found[-1]) ? RANK_INSIDE_WORD : RANK_AT_WORD);
        rank = own > rank ? own : rank;
    }
    return rank;
}

/* Short of memory, the list is only shorter. */
static void narrow_down(Prompt *prompt)
{
    Picker *picker = (Picker *)prompt;
    picker->matches.count = picker->chosen = picker->top = 0;
    for (Rank rank = RANK_AT_START; rank < RANK_NOWHERE; rank++)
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
    scrolling_keep_in_view(picker->chosen, rows, &picker->top);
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
           scrolling_move(key, picker->matches.count, MOST_PICKER_ROWS, &picker->chosen);
}

size_t picker_run(Backdrop backdrop, const char *label, const Strings *entries, Buffer *typed)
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
