/* The terminal: taking it, reading from it, and giving it back on every way out. There is one. */
#ifndef PLEACH_SCREEN_TERMINAL_H
#define PLEACH_SCREEN_TERMINAL_H

#include "ui/screen/decoder.h"

typedef enum { MOUSE_REPORTED, MOUSE_LEFT_ALONE } MouseUse;

/* Takes standard input and output if both are terminals, and otherwise /dev/tty. Until
 * terminal_close it catches signals, so that even a crash gives the terminal back. After a
 * failure there is nothing to close. */
bool terminal_open(MouseUse mouse, Error *error);
void terminal_close(void);

/* Hands the terminal to another program, and takes it back. */
void terminal_release(void);
void terminal_retake(void);
/* Stops the process as a shell's Ctrl-Z would. */
void terminal_suspend(void);

/* Has the next screen drawn from scratch. Ctrl-L does that in every view. */
void terminal_redraw(void);

enum { WAIT_FOREVER = -1 };

/* NO_KEY after `milliseconds`, or as soon as `also`, a descriptor unless negative, can be read.
 * Once the terminal is lost or the process is told to end, K_HANGUP for ever. */
Key terminal_key(int milliseconds, int also);

/* The same during a wait that can be cut short: returns only Esc, Ctrl-C or K_HANGUP, and keeps
 * all other keys for terminal_key. If memory for that runs out, the wait ends as by Esc. */
Key terminal_interrupting_key(int milliseconds, int also);

/* Makes a key the next one to be read. There is room for one. */
void terminal_unread(Key key);
/* Whether a key is waiting. It waits only for the rest of one that has begun. */
bool terminal_has_input(void);

/* Of the last K_PASTE and K_MOUSE. */
const Buffer *terminal_pasted(void);
Mouse terminal_mouse(void);

/* How many columns the terminal moves on for this text, which is drawn in the last row and wiped
 * at once; 0 if it does not tell. One that has once failed to is not asked again. */
int terminal_measure(Slice text);
/* Sends bytes past curses, which must find the terminal as it left it. */
void terminal_send(const char *sequence);

#define SAVE_CURSOR "\0337"
#define RESTORE_CURSOR "\0338"

/* Offers text to the system clipboard, through OSC 52. A text of megabytes is not offered. */
void terminal_copy(Slice text);

/* Whether only ASCII may be used for lines and signs. */
bool terminal_is_plain(void);

/* Of a clock that never goes back. */
uint64_t terminal_milliseconds(void);

#endif
