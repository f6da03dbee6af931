/* Everything that the commands say. Whatever the arguments hold is shown as text: control
 * characters, line breaks included, never reach the terminal. */
#ifndef PLEACH_CLI_PRINT_H
#define PLEACH_CLI_PRINT_H

#include "model/support/buffer.h"

/* Colour shows only on a terminal, and not under NO_COLOR. */
typedef enum {
    INK_PLAIN,
    INK_BOLD,
    INK_FAINT,
    INK_ADDED,
    INK_REMOVED,
    INK_NOTICE,
    INK_FIRST_AUTHOR
} Ink;

/* So many inks, from INK_FIRST_AUTHOR on, tell people apart. */
enum { AUTHOR_INKS = 6 };

/* Also in the pager of a git diff that runs pleach. */
bool print_has_colour(void);
/* Of the terminal; 0 if there is none. */
size_t print_width(void);

/* Keeps all further output for print_finish, by when no lock is held. If it is long, a terminal
 * gets it through the pager. */
void print_hold(void);

/* To standard output: a piece of a line, and a piece that ends the line. */
void print_part(Ink ink, const char *format, ...) PRINTF_LIKE(2, 3);
void print_line(const char *format, ...) PRINTF_LIKE(1, 2);
/* A piece too. A lack of memory in the buffer is remembered for print_finish. */
void print_buffer(Ink ink, const Buffer *text);
/* Ends the line. */
void print_end(void);

/* Each line of `text` after `prefix`. */
void print_lines(Ink ink, const char *prefix, Slice text);

/* Lines of which one that starts with + or - is added or removed, and with "# " a heading. */
void print_described(Slice lines);

/* Bytes as they are: a file's content, or JSON. */
void print_raw(Slice bytes);

/* One line to standard error. */
void print_notice(const char *format, ...) PRINTF_LIKE(1, 2);

/* Unless `ok`, remembers that something is left unsaid for lack of memory. */
void print_allocated(bool ok);

/* Writes what was held. Fails if any output was lost. */
bool print_finish(Error *error);

/* "s" unless the count is 1. */
static inline const char *plural(size_t count)
{
    return count == 1 ? "" : "s";
}

#endif
