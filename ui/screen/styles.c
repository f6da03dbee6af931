#include "ui/screen/styles.h"

#include "model/support/unicode.h"

#include <assert.h>
#include <curses.h>

/* Each style with 256 colours, with 8, and with none. The shades are mid-tones on the terminal's
 * own background, so that they read on light and dark alike. */
static const struct {
    const char *name, *rich, *basic, *mono;
} defaults[STYLE_COUNT] = {
    [STYLE_TEXT] = {"text", "", "", ""},
    [STYLE_DELIMITER] = {"delimiter", "67", "cyan", ""},
    [STYLE_NAME] = {"name", "32", "cyan", "bold"},
    [STYLE_ATTRIBUTE] = {"attribute", "172", "yellow", ""},
    [STYLE_VALUE] = {"value", "71", "green", ""},
    [STYLE_REFERENCE] = {"reference", "168", "magenta", "bold"},
    [STYLE_COMMENT] = {"comment", "244", "dim", "dim"},
    [STYLE_SPECIAL] = {"special", "134", "magenta", "dim"},
    [STYLE_DRAFT] = {"draft", "196 bold underline", "red bold underline", "bold underline"},
    [STYLE_MISSPELT] = {"misspelt", "167 underline", "red underline", "underline"},
    [STYLE_MATCHING_TAG] = {"matching-tag", "32 bold underline", "cyan bold", "bold"},
    [STYLE_SELECTION] = {"selection", "231 on 25", "reverse", "reverse"},
    [STYLE_FOUND] = {"found", "16 on 221", "black on yellow", "underline"},
    [STYLE_CONTROL] = {"control", "167 reverse", "red reverse", "reverse"},
    [STYLE_FAINT] = {"faint", "244", "dim", "dim"},
    [STYLE_STRONG] = {"strong", "bold", "bold", "bold"},
    [STYLE_STATUS] = {"status", "255 on 238", "reverse", "reverse"},
    [STYLE_KEY] = {"key", "32 bold", "cyan bold", "bold"},
    [STYLE_ADDED] = {"added", "71", "green", "bold"},
    [STYLE_REMOVED] = {"removed", "167", "red", ""},
    [STYLE_DIFFERENT] = {"different", "16 on 151", "black on green", "reverse"},
    [STYLE_GONE] = {"gone", "16 on 217", "black on red", "reverse"},
    [STYLE_NOTICE] = {"notice", "172 bold", "yellow bold", "bold"},
    [STYLE_ERROR] = {"error", "167 bold", "red bold", "bold"},
    [STYLE_POPUP] = {"popup", "253 on 237", "white on blue", "underline"},
};

typedef struct {
    short colours[2]; /* of the text and behind it; -1 is the terminal's own */
    attr_t attributes;
} Look;

static attr_t attributes[STYLE_COUNT];
static bool has_pairs;

/* A name or a number up to 255. */
static bool parse_colour(Slice word, short *colour)
{
    /* In the order of their numbers, from -1. */
    static const char *const names[] = {"default", "black",   "red",  "green", "yellow",
                                        "blue",    "magenta", "cyan", "white"};
    for (size_t i = 0; i < COUNT_OF(names); i++) {
        if (slice_is(word, names[i])) {
            *colour = (short)((int)i - 1);
            return true;
        }
    }
    int number = 0;
    for (size_t at = 0; at < word.size; at++) {
        number = number * 10 + word.data[at] - '0';
        if (!is_digit(word.data[at]) || number > UINT8_MAX)
            return false;
    }
    *colour = (short)number;
    return true;
}

/* `*layer` is the index of the colour that a word sets; "on" turns to the background. */
static bool take_word(Slice word, Look *look, size_t *layer)
{
    static const struct {
        const char *name;
        attr_t bit;
    } effects[] = {{"bold", A_BOLD},
                   {"dim", A_DIM},
                   {"italic", A_ITALIC},
                   {"underline", A_UNDERLINE},
                   {"reverse", A_REVERSE}};
    if (slice_is(word, "on")) {
        *layer = 1;
        return true;
    }
    for (size_t i = 0; i < COUNT_OF(effects); i++) {
        if (slice_is(word, effects[i].name)) {
            look->attributes |= effects[i].bit;
            return true;
        }
    }
    return parse_colour(word, &look->colours[*layer]);
}

static bool parse_look(const char *description, Look *look)
{
    const Slice text = slice_of(description);
    size_t layer = 0;
    *look = (Look){{-1, -1}, A_NORMAL};
    for (size_t at = 0, end = 0; (at = skip_space(text, end)) < text.size;) {
        end = slice_find_byte(text, at, ' ');
        if (!take_word(slice_cut(text, at, end), look, &layer))
            return false;
    }
    return true;
}

static Style style_named(const char *name)
{
    Style style = 0;
    while (style < STYLE_COUNT && strcmp(defaults[style].name, name) != 0)
        style++;
    return style;
}

bool style_check_colour(const char *name, const char *description, Error *error)
{
    Look look;
    if (style_named(name) == STYLE_COUNT)
        return FAIL(error, "\"%s\" is no style; man pleach lists them", name);
    return parse_look(description, &look) ||
           FAIL(error, "a style is a colour's name or number, \"on\" and another, bold, dim, "
                       "italic, underline or reverse");
}

static void define_style(Style style, const char *description)
{
    Look look;
    assert(style < STYLE_COUNT);
    (void)parse_look(description, &look);
    attributes[style] = look.attributes;
    if (has_pairs && look.colours[0] < COLORS && look.colours[1] < COLORS)
        (void)init_pair((short)(style + 1), look.colours[0], look.colours[1]);
}

void styles_define(const Strings *colours)
{
    const char *refusal = getenv("NO_COLOR");
    has_pairs =
        !(refusal && *refusal) && has_colors() && start_color() == OK && use_default_colors() == OK;
    for (Style style = 0; style < STYLE_COUNT; style++)
        define_style(style, !has_pairs ? defaults[style].mono
                                       : (COLORS > UINT8_MAX ? defaults[style].rich
                                                             : defaults[style].basic));
    for (size_t i = 0; has_pairs && i + 1 < colours->count; i += 2)
        define_style(style_named(colours->items[i]), colours->items[i + 1]);
}

void style_use(Style style)
{
    (void)attr_set(attributes[style], (short)(has_pairs ? style + 1 : 0), NULL);
}

void style_add_sequence(Style style, Buffer *out)
{
    short text = -1, behind = -1;
    if (has_pairs)
        (void)pair_content((short)(style + 1), &text, &behind);
    buffer_add_string(out, attributes[style] & A_REVERSE ? "\033[0;7m" : "\033[m");
    if (behind >= 0)
        buffer_printf(out, behind < 8 ? "\033[4%dm" : "\033[48;5;%dm", behind);
}
