#include "src/cli/print.h"

#include "model/support/text.h"
#include "src/system/process.h"
#include "src/system/progress.h"

#include <stdarg.h>
#include <stdio.h>
#include <stdlib.h>
#include <sys/ioctl.h>
#include <unistd.h>

static struct {
    bool is_holding;
    Buffer held;
    bool failed; /* some output is missing for lack of memory */
} output;

void print_allocated(bool ok)
{
    output.failed |= !ok;
}

/* Stream errors are sticky, and print_finish reports them. */
static void put(FILE *stream, Slice bytes)
{
    if (stream == stdout && output.is_holding) {
        buffer_add(&output.held, bytes);
        return;
    }
    progress_stop();
    if (bytes.size)
        (void)fwrite(bytes.data, 1, bytes.size, stream);
}

static void put_as_text(FILE *stream, Slice text)
{
    Buffer shown = {0};
    text_add_printable(&shown, text);
    put(stream, buffer_slice(&shown));
    print_allocated(!shown.failed);
    buffer_free(&shown);
}

static void put_formatted(FILE *stream, const char *format, va_list arguments) PRINTF_LIKE(2, 0);

static void put_formatted(FILE *stream, const char *format, va_list arguments)
{
    char small[2 * ERROR_MESSAGE_SIZE];
    va_list again;
    va_copy(again, arguments);
    const int size = vsnprintf(small, sizeof small, format, arguments);
    const bool is_long = size >= (int)sizeof small;
    char *large = is_long ? malloc((size_t)size + 1) : NULL;
    print_allocated(large || !is_long);
    if (large)
        (void)vsnprintf(large, (size_t)size + 1, format, again);
    va_end(again);
    put_as_text(stream, slice_of(large ? large : small));
    free(large);
}

bool print_has_colour(void)
{
    static enum { UNKNOWN, COLOURED, PLAIN } terminal = UNKNOWN;
    if (terminal == UNKNOWN) {
        const char *refusal = getenv("NO_COLOR"), *type = getenv("TERM");
        const bool is_paged_by_git = getenv("GIT_PAGER_IN_USE") && getenv("GIT_DIFF_PATH_TOTAL");
        const bool is_refused = (refusal && *refusal) || !type || strcmp(type, "dumb") == 0;
        terminal = (isatty(STDOUT_FILENO) || is_paged_by_git) && !is_refused ? COLOURED : PLAIN;
    }
    return terminal == COLOURED;
}

static struct winsize window(void)
{
    struct winsize size = {0};
    return ioctl(STDOUT_FILENO, TIOCGWINSZ, &size) == 0 ? size : (struct winsize){0};
}

size_t print_width(void)
{
    const char *of_git = getenv("GIT_PAGER_IN_USE") ? getenv("COLUMNS") : NULL;
    return window().ws_col || !of_git ? window().ws_col : strtoul(of_git, NULL, 10);
}

static void set_ink(Ink ink, Ink instead_of)
{
    static const char *const codes[INK_FIRST_AUTHOR + AUTHOR_INKS] = {
        [INK_PLAIN] = "\033[m",
        [INK_BOLD] = "\033[1m",
        [INK_FAINT] = "\033[2m",
        [INK_ADDED] = "\033[32m",
        [INK_REMOVED] = "\033[31m",
        [INK_NOTICE] = "\033[33m",
        /* Cyan, magenta, green, blue, yellow and red. */
        [INK_FIRST_AUTHOR] = "\033[36m",
        "\033[35m",
        "\033[32m",
        "\033[34m",
        "\033[33m",
        "\033[31m"};
    if (ink != instead_of && print_has_colour())
        put(stdout, slice_of(codes[ink]));
}

void print_part(Ink ink, const char *format, ...)
{
    va_list arguments;
    va_start(arguments, format);
    set_ink(ink, INK_PLAIN);
    put_formatted(stdout, format, arguments);
    set_ink(INK_PLAIN, ink);
    va_end(arguments);
}

void print_buffer(Ink ink, const Buffer *text)
{
    print_allocated(!text->failed);
    print_part(ink, "%s", buffer_string(text));
}

void print_line(const char *format, ...)
{
    va_list arguments;
    va_start(arguments, format);
    put_formatted(stdout, format, arguments);
    va_end(arguments);
    print_end();
}

void print_end(void)
{
    put(stdout, slice_of("\n"));
}

void print_lines(Ink ink, const char *prefix, Slice text)
{
    for (size_t at = 0, next = 0; at < text.size; at = next) {
        size_t end = next = text_next_line(text, at);
        while (end > at && (text.data[end - 1] == '\n' || text.data[end - 1] == '\r'))
            end--;
        set_ink(ink, INK_PLAIN);
        put_as_text(stdout, slice_of(prefix));
        put_as_text(stdout, slice_cut(text, at, end));
        set_ink(INK_PLAIN, ink);
        print_end();
    }
}

static Ink ink_of_sign(char sign)
{
    switch (sign) {
    case '+':
        return INK_ADDED;
    case '-':
        return INK_REMOVED;
    case '#':
        return INK_BOLD;
    case ' ':
        return INK_PLAIN;
    default:
        return INK_NOTICE;
    }
}

void print_described(Slice lines)
{
    for (size_t at = 0, end = 0; at < lines.size; at = end + 1) {
        end = slice_find_byte(lines, at, '\n');
        const char sign = lines.data[at];
        if (end == at)
            print_end();
        print_lines(ink_of_sign(sign), "",
                    slice_cut(lines, at + (sign == '#' ? strlen("# ") : 0), end));
    }
}

void print_raw(Slice bytes)
{
    put(stdout, bytes);
}

void print_notice(const char *format, ...)
{
    va_list arguments;
    va_start(arguments, format);
    progress_stop();
    (void)fflush(stdout);
    put_formatted(stderr, format, arguments);
    put(stderr, slice_of("\n"));
    va_end(arguments);
}

void print_hold(void)
{
    output.is_holding = true;
}

/* It counts bytes for columns, which at worst starts a pager that was not needed. */
static bool overflows_window(Slice text)
{
    enum { USUAL_HEIGHT = 24, USUAL_WIDTH = 80 };
    const struct winsize size = window();
    const size_t height = size.ws_row ? size.ws_row : USUAL_HEIGHT,
                 width = size.ws_col ? size.ws_col : USUAL_WIDTH;
    size_t rows = 0;
    for (size_t at = 0, next = 0; at < text.size && rows < height; at = next) {
        next = text_next_line(text, at);
        rows += (next - at + width - 1) / width;
    }
    return rows >= height;
}

/* Sends the text to a pager, chosen as git chooses one. False if none is wanted or starts. */
static bool page(Slice text)
{
    const char *own = getenv("PLEACH_PAGER"), *command = own ? own : getenv("PAGER");
    if (!isatty(STDOUT_FILENO) || !overflows_window(text) ||
        (command && (!*command || strcmp(command, "cat") == 0)))
        return false;
    return setenv("LESS", "FRX", 0) == 0 && setenv("LV", "-c", 0) == 0 &&
           process_feed(command ? command : "command -v less >/dev/null || exit 127; exec less",
                        text);
}

bool print_finish(Error *error)
{
    progress_stop();
    output.is_holding = false;
    const bool is_complete = !output.failed && !output.held.failed;
    if (is_complete && output.held.size && !page(buffer_slice(&output.held)))
        put(stdout, buffer_slice(&output.held));
    buffer_free(&output.held);
    return allocated(is_complete, error) && ((fflush(stdout) == 0 && !ferror(stdout)) ||
                                             FAIL_SYSTEM(error, "standard output", "write"));
}
