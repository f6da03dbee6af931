/* What terminals send, and the keys that it stands for. */
#include "tests/support/testing.h"
#include "ui/screen/decoder.h"

#define ESC "\033"

typedef struct {
    const char *bytes, *name; /* no name: it is taken whole, and means nothing */
} Sent;

/* Each must also wait, and never give a key, when only its start has come. */
static void check_sequences(const Sent *all, size_t count, Dialect dialect)
{
    Buffer name = {0};
    for (const Sent *sent = all; sent < all + count; sent++) {
        const Slice bytes = slice_of(sent->bytes);
        const Decoded decoded = decoder_read_key(bytes, dialect, MORE_MAY_COME);
        buffer_clear(&name);
        if (decoded.key)
            key_add_name(&name, decoded.key, NAME_LONG);
        EXPECT_TEXT(buffer_slice(&name), sent->name);
        EXPECT(decoded.size == bytes.size, "%s leaves bytes behind", sent->bytes + 1);
        for (size_t size = 1; size < bytes.size && !strchr("]P", bytes.data[1]); size++)
            EXPECT(!decoder_read_key(slice_cut(bytes, 0, size), dialect, MORE_MAY_COME).size,
                   "%s is cut short", sent->bytes + 1);
    }
    buffer_free(&name);
}

static void xterm_tmux_and_screen(void **state)
{
    static const Sent all[] = {{ESC "[D", "Left"},
                               {ESC "OD", "Left"},
                               {ESC "[1;5C", "Ctrl-Right"},
                               {ESC "[1;9D", "Alt-Left"},
                               {ESC "[1;6H", "Ctrl-Shift-Home"},
                               {ESC "OF", "End"},
                               {ESC "[1~", "Home"},
                               {ESC "[4~", "End"},
                               {ESC "[3;5~", "Ctrl-Delete"},
                               {ESC "OP", "F1"},
                               {ESC "[1;2R", "Shift-F3"},
                               {ESC "[24;2~", "Shift-F12"},
                               {ESC "[Z", "Shift-Tab"},
                               {ESC "[27;2;13~", "Enter"},
                               {ESC "[27;5;115~", "Ctrl-S"},
                               {ESC "\x7f", "Alt-Backspace"},
                               {ESC "b", "Alt-B"},
                               {ESC "\r", "Alt-Enter"},
                               {ESC "OM", "Enter"},
                               {ESC "Ou", ""},
                               {ESC "Ok", ""},
                               {ESC "[E", ""},
                               {ESC "[I", ""},
                               {ESC "[?1;2c", ""},
                               {ESC "[12;40R", ""},
                               {ESC "[?2026;2$y", ""},
                               {ESC "]11;rgb:0/0/0\a", ""},
                               {ESC "P>|xterm" ESC "\\", ""},
                               {ESC "[<0;1;1m", ""},
                               {"\u5C71", "\u5C71"}};
    (void)state;
    check_sequences(all, COUNT_OF(all), DIALECT_USUAL);
}

static void rxvt(void **state)
{
    static const Sent all[] = {{ESC "Oc", "Ctrl-Right"},  {ESC "[a", "Shift-Up"},
                               {ESC "[7~", "Home"},       {ESC "[7$", "Shift-Home"},
                               {ESC "[8^", "Ctrl-End"},   {ESC "[8@", "Ctrl-Shift-End"},
                               {ESC "[11~", "F1"},        {ESC "[25~", "Shift-F3"},
                               {ESC "[24$", "Shift-F12"}, {ESC ESC "[A", "Alt-Up"}};
    (void)state;
    check_sequences(all, COUNT_OF(all), DIALECT_USUAL);
}

static void konsole_and_kitty(void **state)
{
    static const Sent all[] = {{ESC "O2R", "Shift-F3"},    {ESC "O1;2Q", "Shift-F2"},
                               {ESC "[13~", "F3"},         {ESC "[P", "F1"},
                               {ESC "[27u", "Esc"},        {ESC "[13;3u", "Alt-Enter"},
                               {ESC "[115;5u", "Ctrl-S"},  {ESC "[32;5u", "Ctrl-Space"},
                               {ESC "[9;2u", "Shift-Tab"}, {ESC "[1;133D", "Ctrl-Left"},
                               {ESC "[97;1:3u", ""},       {ESC "[57441;2u", ""}};
    (void)state;
    check_sequences(all, COUNT_OF(all), DIALECT_USUAL);
}

static void the_linux_console(void **state)
{
    static const Sent all[] = {{ESC "[[A", "F1"},       {ESC "[[E", "F5"},
                               {ESC "[17~", "F6"},      {ESC "[28~", "Shift-F3"},
                               {ESC "\t", "Shift-Tab"}, {ESC "[G", ""}};
    (void)state;
    check_sequences(all, COUNT_OF(all), DIALECT_LINUX);
}

static void what_never_ends_is_still_taken(void **state)
{
    (void)state;
    assert_int_equal(decoder_read_key(slice_of(ESC), DIALECT_USUAL, NOTHING_MORE).key, K_ESCAPE);
    assert_int_equal(decoder_read_key(slice_of(ESC ESC "x"), DIALECT_USUAL, MORE_MAY_COME).size, 1);
    assert_int_equal(decoder_read_key(slice_of(ESC "[1;"), DIALECT_USUAL, NOTHING_MORE).size, 4);
    assert_int_equal(decoder_read_key(slice_of(ESC "[1\x13"), DIALECT_USUAL, MORE_MAY_COME).size,
                     3);
    assert_int_equal(decoder_read_key(slice_of("\xE9"), DIALECT_USUAL, NOTHING_MORE).key, 0xE9);
}

static void mouse_reports(void **state)
{
    (void)state;
    const Decoded modern =
                      decoder_read_key(slice_of(ESC "[<32;300;2M"), DIALECT_USUAL, MORE_MAY_COME),
                  old = decoder_read_key(slice_of(ESC "[Ma%\""), DIALECT_USUAL, MORE_MAY_COME);
    assert_true(modern.key == K_MOUSE && modern.mouse.action == MOUSE_DRAG &&
                modern.mouse.column == 299 && modern.mouse.row == 1);
    assert_true(old.size == 6 && old.mouse.action == MOUSE_WHEEL_DOWN && old.mouse.column == 4);
}

int main(void)
{
    const struct CMUnitTest tests[] = {cmocka_unit_test(xterm_tmux_and_screen),
                                       cmocka_unit_test(rxvt),
                                       cmocka_unit_test(konsole_and_kitty),
                                       cmocka_unit_test(the_linux_console),
                                       cmocka_unit_test(what_never_ends_is_still_taken),
                                       cmocka_unit_test(mouse_reports)};
    return cmocka_run_group_tests(tests, NULL, NULL);
}
