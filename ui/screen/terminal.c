/* curses only draws. Input is read here as bytes and given to the decoder, so that waiting for a
 * key can also watch a job and be cut short by a signal. A handler only sets a flag, which
 * terminal_key acts on; that of a crash resets the terminal and lets the process die.
 *
 * The Esc key is told from the start of a sequence by time alone. */
#include "ui/screen/terminal.h"

#include "model/support/array.h"

#include <assert.h>
#include <curses.h>
#include <errno.h>
#include <langinfo.h>
#include <locale.h>
#include <poll.h>
#include <signal.h>
#include <stdio.h>
#include <stdlib.h>
#include <sys/ioctl.h>
#include <termios.h>
#include <time.h>
#include <unistd.h>

#define BRACKETED_PASTE_ON "\033[?2004h"
#define MOUSE_ON "\033[?1002h\033[?1006h" /* with drags, in the SGR form */
#define MODES_OFF "\033[?2004l\033[?1006l\033[?1002l"
#define KEYPAD_AS_CHARACTERS "\033>"
/* xterm is to send Alt-X as ESC x, not as a letter of Latin-1. Its own setting is saved first. */
#define XTERM_ALT_AS_ESCAPE "\033[?1036s\033[?1036h"
#define XTERM_ALT_AS_BEFORE "\033[?1036r"
/* What endwin would send: plain text, a visible cursor, the usual keys and the first screen. */
#define CURSES_OFF "\033[m\033[?25h\033[?1l\033>\033[?1049l"
#define ASK_FOR_CURSOR "\033[6n"
#define WIPE_ROW "\r\033[m\033[K"

enum {
    ESCAPE_WAIT_MS = 50,     /* for what follows an ESC, unless ESCDELAY says otherwise */
    SEQUENCE_WAIT_MS = 2000, /* for the rest of a sequence that has begun */
    ANSWER_WAIT_MS = 500,    /* for the terminal to say where its cursor is */
    LATE_REST_MS = 1000,     /* after an Esc, in which a [ may be the rest of its sequence */
    READ_SIZE = 64 << 10,
    MOST_COPIED = 4 << 20,
};

static const struct {
    int number;
    bool is_fatal;
} caught_signals[] = {{SIGHUP, false},  {SIGTERM, false},  {SIGINT, false}, {SIGQUIT, false},
                      {SIGTSTP, false}, {SIGWINCH, false}, {SIGSEGV, true}, {SIGBUS, true},
                      {SIGFPE, true},   {SIGILL, true},    {SIGABRT, true}};

static struct {
    SCREEN *screen;
    FILE *file; /* the terminal, whatever standard output is */
    int descriptor;
    pid_t owner; /* a forked copy that crashes must leave the terminal alone */
    struct termios original;
    MouseUse mouse_use;
    bool is_plain, never_answers;
    Dialect dialect;
    int escape_wait;
    Buffer input;
    size_t decoded;     /* how much of that */
    uint64_t escape_at; /* when the last key, if it was Esc, was handed out */
    Key unread;
    ARRAY(Key) deferred; /* typed during a wait */
    size_t taken;        /* of those */
    bool is_deferring;
    Buffer pasted;
    Mouse mouse;
} terminal;

static volatile sig_atomic_t is_ending, must_suspend, must_resize;

static void on_signal(int number)
{
    if (number == SIGTSTP)
        must_suspend = 1;
    else if (number == SIGWINCH)
        must_resize = 1;
    else
        is_ending = 1;
}

static void on_fatal_signal(int number)
{
    static const char reset[] = MODES_OFF CURSES_OFF;
    if (getpid() == terminal.owner && write(terminal.descriptor, reset, sizeof reset - 1) > 0)
        (void)tcsetattr(terminal.descriptor, TCSANOW, &terminal.original);
    (void)raise(number);
}

static void catch_signals(void)
{
    for (size_t i = 0; i < COUNT_OF(caught_signals); i++) {
        const bool is_fatal = caught_signals[i].is_fatal;
        const struct sigaction action = {.sa_handler = is_fatal ? on_fatal_signal : on_signal,
                                         .sa_flags = is_fatal ? (int)SA_RESETHAND : 0};
        (void)sigaction(caught_signals[i].number, &action, NULL);
    }
}

void terminal_send(const char *sequence)
{
    /* A terminal that is gone is noticed when it is read. */
    (void)fputs(sequence, terminal.file);
    (void)fflush(terminal.file);
}

static void choose_locale(void)
{
    const char *type = getenv("TERM");
    (void)setlocale(LC_CTYPE, "");
    terminal.is_plain = strcmp(nl_langinfo(CODESET), "UTF-8") != 0;
    /* Documents are Unicode whatever the locale says, and so are nearly all terminals. */
    if (terminal.is_plain)
        (void)setlocale(LC_CTYPE, "C.UTF-8");
    terminal.is_plain |= type && (strncmp(type, "linux", 5) == 0 || strncmp(type, "vt", 2) == 0);
    terminal.dialect = type && strncmp(type, "linux", 5) == 0 ? DIALECT_LINUX : DIALECT_USUAL;
}

static int escape_wait(void)
{
    enum { LONGEST_MS = 10000 };
    const char *given = getenv("ESCDELAY");
    char *end = NULL;
    const long wait = given ? strtol(given, &end, 10) : -1;
    return wait >= 0 && end != given && !*end ? (int)min_size((size_t)wait, LONGEST_MS)
                                              : ESCAPE_WAIT_MS;
}

bool terminal_open(MouseUse mouse, Error *error)
{
    const char *name = isatty(STDIN_FILENO) && isatty(STDOUT_FILENO) ? NULL : "/dev/tty";
    const int copy = name ? -1 : dup(STDOUT_FILENO);
    terminal.file = name ? fopen(name, "r+e") : (copy >= 0 ? fdopen(copy, "w") : NULL);
    if (!terminal.file)
        return FAIL(error, "pleach needs a terminal for this");
    terminal.descriptor = name ? fileno(terminal.file) : STDIN_FILENO;
    terminal.owner = getpid();
    terminal.mouse_use = mouse;
    choose_locale();
    if (tcgetattr(terminal.descriptor, &terminal.original) == 0)
        terminal.screen = newterm(NULL, terminal.file, name ? terminal.file : stdin);
    if (!terminal.screen || !tigetstr("cup")) {
        terminal_close();
        return FAIL(
            error,
            "this kind of terminal is unknown or too simple; set TERM, for example to xterm");
    }
    catch_signals();
    (void)raw();
    (void)noecho();
    (void)nonl();
    terminal.escape_wait = escape_wait();
    (void)typeahead(-1);
    terminal_retake();
    return true;
}

void terminal_release(void)
{
    terminal_send(getenv("XTERM_VERSION") ? MODES_OFF XTERM_ALT_AS_BEFORE : MODES_OFF);
    (void)endwin();
}

void terminal_retake(void)
{
    (void)refresh();
    must_resize = 1;
    terminal_send(getenv("XTERM_VERSION") ? KEYPAD_AS_CHARACTERS XTERM_ALT_AS_ESCAPE
                                          : KEYPAD_AS_CHARACTERS);
    terminal_send(terminal.mouse_use == MOUSE_REPORTED ? BRACKETED_PASTE_ON MOUSE_ON
                                                       : BRACKETED_PASTE_ON);
}

void terminal_close(void)
{
    if (terminal.screen) {
        terminal_release();
        delscreen(terminal.screen);
    }
    for (size_t i = 0; terminal.screen && i < COUNT_OF(caught_signals); i++)
        (void)signal(caught_signals[i].number, SIG_DFL);
    (void)fclose(terminal.file);
    buffer_free(&terminal.pasted);
    buffer_free(&terminal.input);
    ARRAY_FREE(&terminal.deferred);
    terminal.taken = terminal.decoded = 0;
    terminal.screen = NULL;
}

void terminal_suspend(void)
{
    struct sigaction ours;
    terminal_release();
    (void)sigaction(SIGTSTP, &(struct sigaction){.sa_handler = SIG_DFL}, &ours);
    (void)kill(0, SIGTSTP);
    (void)sigaction(SIGTSTP, &ours, NULL);
    terminal_retake();
}

void terminal_redraw(void)
{
    (void)clearok(curscr, TRUE);
    must_resize = 1;
}

static Slice undecoded(void)
{
    return slice_from(buffer_slice(&terminal.input), terminal.decoded);
}

/* Waits for the terminal or for `also`, and returns whether more bytes have come. A signal cuts it
 * short. */
static bool read_more(int milliseconds, int also)
{
    struct pollfd watched[] = {{terminal.descriptor, POLLIN, 0}, {also, POLLIN, 0}};
    Buffer *input = &terminal.input;
    if (terminal.decoded == input->size) {
        buffer_clear(input);
        terminal.decoded = 0;
    }
    if (is_ending || poll(watched, COUNT_OF(watched), milliseconds) <= 0 || !watched[0].revents)
        return false;
    const ssize_t size = buffer_reserve(input, READ_SIZE)
                             ? read(terminal.descriptor, input->data + input->size, READ_SIZE)
                             : 0;
    if (size > 0)
        buffer_resize(input, input->size + (size_t)size);
    else if (size == 0 || (errno != EINTR && errno != EAGAIN))
        is_ending = 1;
    return size > 0;
}

/* The same for the terminal alone, whatever signals come. */
static bool wait_for_more(int milliseconds)
{
    const uint64_t end = terminal_milliseconds() + (uint64_t)milliseconds;
    while (!read_more(milliseconds, -1)) {
        const uint64_t now = terminal_milliseconds();
        if (is_ending || now >= end)
            return false;
        milliseconds = (int)(end - now);
    }
    return true;
}

/* However long it pauses, since the rest would otherwise be typed. If its end never comes, Ctrl-C
 * stands for that. */
static Key read_paste(void)
{
    const Slice closer = slice_of("\033[201~");
    size_t end = 0, searched = 0;
    for (bool has_paused = false;
         (end = slice_find(undecoded(), searched, closer)) == undecoded().size && !is_ending;) {
        const size_t size = undecoded().size;
        searched = size - min_size(size, closer.size);
        const bool has_more = wait_for_more(SEQUENCE_WAIT_MS);
        if (has_paused && slice_is(slice_from(undecoded(), size), "\003")) {
            end = size;
            break;
        }
        if ((has_paused = !has_more)) {
            (void)mvaddnstr(LINES - 1, 0,
                            " Waiting for the rest of the paste; Ctrl-C takes what has come", COLS);
            (void)clrtoeol();
            (void)refresh();
        }
    }
    buffer_clear(&terminal.pasted);
    buffer_add(&terminal.pasted, slice_cut(undecoded(), 0, end));
    terminal.decoded += min_size(end + closer.size, undecoded().size);
    return K_PASTE;
}

/* On a slow link the rest of a sequence may come after its ESC was taken for the key. Nobody types
 * two characters at once. */
static Decoded decode_late_rest(void)
{
    enum { LONGEST = 24 };
    char joined[LONGEST] = "\033";
    const Slice rest = undecoded();
    if (terminal_milliseconds() - terminal.escape_at > LATE_REST_MS || !slice_has_at(rest, 0, "["))
        return (Decoded){0};
    memcpy(joined + 1, rest.data, min_size(rest.size, LONGEST - 1));
    Decoded decoded = decoder_read_key((Slice){joined, min_size(rest.size + 1, LONGEST)},
                                       terminal.dialect, MORE_MAY_COME);
    decoded.size -= decoded.size > 0;
    return decoded.key ? decoded : (Decoded){0};
}

/* Decodes the start of the input, and waits for the rest of it if need be. */
static Decoded decode_next(void)
{
    Decoded decoded = decode_late_rest();
    if (!decoded.size)
        decoded = decoder_read_key(undecoded(), terminal.dialect, MORE_MAY_COME);
    while (!decoded.size) {
        const bool is_escape = slice_ends_with(undecoded(), "\033") && undecoded().size <= 2;
        const int wait = is_escape || terminal.escape_wait > SEQUENCE_WAIT_MS ? terminal.escape_wait
                                                                              : SEQUENCE_WAIT_MS;
        const Patience patience = wait_for_more(wait) ? MORE_MAY_COME : NOTHING_MORE;
        decoded = decoder_read_key(undecoded(), terminal.dialect, patience);
        assert(decoded.size || patience == MORE_MAY_COME);
    }
    return decoded;
}

static Key next_key(void)
{
    while (undecoded().size || read_more(0, -1)) {
        const Decoded decoded = decode_next();
        terminal.decoded += decoded.size;
        terminal.escape_at = decoded.key == K_ESCAPE ? terminal_milliseconds() : 0;
        if (decoded.key == K_MOUSE)
            terminal.mouse = decoded.mouse;
        if (decoded.key == (K_CTRL | 'L'))
            terminal_redraw();
        if (decoded.key)
            return decoded.key == K_PASTE ? read_paste() : decoded.key;
    }
    return NO_KEY;
}

static Key waiting_key(void)
{
    const Key unread = terminal.unread;
    terminal.unread = NO_KEY;
    if (unread)
        return unread;
    if (terminal.taken < terminal.deferred.count && !terminal.is_deferring)
        return terminal.deferred.items[terminal.taken++];
    return next_key();
}

/* Returns whether the size has changed. */
static bool follow_size(void)
{
    struct winsize size;
    must_resize = 0;
    return ioctl(terminal.descriptor, TIOCGWINSZ, &size) == 0 && size.ws_row && size.ws_col &&
           is_term_resized(size.ws_row, size.ws_col) &&
           resize_term(size.ws_row, size.ws_col) == OK && clearok(curscr, TRUE) == OK;
}

Key terminal_key(int milliseconds, int also)
{
    for (;;) {
        if (must_suspend) {
            must_suspend = 0;
            terminal_suspend();
        }
        if (must_resize && follow_size())
            return K_RESIZE;
        const Key key = is_ending ? K_HANGUP : waiting_key();
        if (key)
            return key;
        const bool has_more = read_more(milliseconds, also);
        const bool has_signal = is_ending || must_suspend || must_resize;
        const bool waits_for_key_alone = milliseconds == WAIT_FOREVER && also < 0;
        if (!has_more && !has_signal && !waits_for_key_alone)
            return NO_KEY;
    }
}

/* Takes the answer ESC [ row ; column R out of the input, where it may stand anywhere among keys
 * that were typed meanwhile. Returns 0 if it has not come. */
static int take_column(const char *opener)
{
    const Slice input = undecoded();
    const size_t start = slice_find(input, 0, slice_of(opener));
    char *end = NULL;
    const long column =
        start < input.size ? strtol(input.data + start + strlen(opener), &end, 10) : 0;
    if (column <= 0 || *end != 'R')
        return 0;
    const size_t size = (size_t)(end + 1 - input.data) - start;
    memmove(end + 1 - size, end + 1, input.size - start - size);
    buffer_resize(&terminal.input, terminal.input.size - size);
    return (int)min_size((size_t)column, (size_t)COLS);
}

int terminal_measure(Slice text)
{
    char opener[24];
    int column = 0;
    if (!terminal.screen || terminal.is_plain || terminal.never_answers || LINES < 2)
        return 0;
    (void)snprintf(opener, sizeof opener, "\033[%d;", LINES);
    (void)fprintf(terminal.file, SAVE_CURSOR "%s1H%.*s" ASK_FOR_CURSOR WIPE_ROW RESTORE_CURSOR,
                  opener, SLICE_ARGS(text));
    (void)fflush(terminal.file);
    (void)wredrawln(stdscr, LINES - 1, 1);
    while (!(column = take_column(opener)) && wait_for_more(ANSWER_WAIT_MS))
        continue;
    terminal.never_answers = !column;
    return column - (column > 0);
}

Key terminal_interrupting_key(int milliseconds, int also)
{
    terminal.is_deferring = true;
    const Key key = terminal_key(milliseconds, also);
    terminal.is_deferring = false;
    if (!key || key == K_ESCAPE || key == K_HANGUP || key == (K_CTRL | 'C'))
        return key;
    return ARRAY_PUSH(&terminal.deferred, key) ? NO_KEY : K_ESCAPE;
}

void terminal_unread(Key key)
{
    terminal.unread = key;
}

bool terminal_has_input(void)
{
    terminal.unread = waiting_key();
    return terminal.unread != NO_KEY;
}

const Buffer *terminal_pasted(void)
{
    return &terminal.pasted;
}

Mouse terminal_mouse(void)
{
    return terminal.mouse;
}

static void add_base64(Buffer *out, Slice text)
{
    static const char digits[] = "ABCDEFGHIJKLMNOPQRSTUVWXYZabcdefghijklmnopqrstuvwxyz0123456789+/";
    for (size_t at = 0; at < text.size; at += 3) {
        const size_t size = min_size(text.size - at, 3);
        uint32_t group = 0;
        for (size_t i = 0; i < size; i++)
            group |= (uint32_t)(unsigned char)text.data[at + i] << (16 - 8 * i);
        for (size_t i = 0; i < 4; i++)
            buffer_add(out, i <= size ? (Slice){&digits[(group >> (18 - 6 * i)) & 63], 1}
                                      : slice_of("="));
    }
}

void terminal_copy(Slice text)
{
    /* The Linux console would print the sequence. */
    if (text.size > MOST_COPIED || terminal.dialect == DIALECT_LINUX)
        return;
    Buffer sequence = {0};
    buffer_add_string(&sequence, "\033]52;c;");
    add_base64(&sequence, text);
    buffer_add_byte(&sequence, '\a');
    if (!sequence.failed)
        terminal_send(sequence.data);
    buffer_free(&sequence);
}

bool terminal_is_plain(void)
{
    return terminal.is_plain;
}

uint64_t terminal_milliseconds(void)
{
    struct timespec now = {0};
    (void)clock_gettime(CLOCK_MONOTONIC, &now);
    return (uint64_t)now.tv_sec * 1000 + (uint64_t)now.tv_nsec / 1000000;
}
