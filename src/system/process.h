/* Running other programs, with no shell in between unless that is said. */
#ifndef PLEACH_SYSTEM_PROCESS_H
#define PLEACH_SYSTEM_PROCESS_H

#include "model/support/buffer.h"

#include <sys/types.h>

/* A running child. Its standard error is a file, so that it never waits for a reader of that. */
typedef struct {
    pid_t id;
    int channel;    /* a socket that is its standard input and output */
    int complaints; /* a file that is its standard error */
} Process;

typedef enum {
    TERMINAL_SHARED,
    TERMINAL_WITHHELD, /* it cannot prompt, or write over the screen */
} TerminalUse;

/* `words` ends with NULL. After success, call process_finish. */
bool process_start(const char *const *words, TerminalUse terminal, Process *process, Error *error);

/* Ends its input, and ends the process too unless it goes by itself within seconds. */
void process_stop_unless_ending(const Process *process);

/* Closes its input and waits. Unless it ends with status 0, fails with the last that it said. */
bool process_finish(Process *process, const char *name, Error *error);

/* Runs a program with no input, and replaces `output` by what it prints. */
bool process_run(const char *const *words, Buffer *output, Error *error);

/* Runs a command of the user's through the shell, on this terminal, with `input` to read. False if
 * it could not be started. */
bool process_feed(const char *command, Slice input);

/* Appends `word` so that a POSIX shell reads it back as one word. */
void process_add_shell_quoted(Buffer *out, Slice word);

#endif
