/* The terminal: taking it, reading from it, and giving it back on every way out. There is one. */
#ifndef PLEACH_SCREEN_TERMINAL_H
#define PLEACH_SCREEN_TERMINAL_H

#include "ui/screen/decoder.h"

typedef enum { MOUSE_REPORTED, MOUSE_LEFT_ALONE } MouseUse;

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

/* The same for a wait that can be cut short: returns only a key that leaves, and keeps all others
 * for later. */
Key terminal_key_aside(int milliseconds, int also);

/* Makes a key the next one to be read. */
void terminal_unread(Key key);
bool terminal_has_input(void);

/* Of the last K_PASTE and K_MOUSE. */
Slice terminal_pasted(void);
Mouse terminal_mouse(void);

/* How many columns the terminal moves on for this text, which it is shown unseen; 0 if it does not
 * tell. */
int terminal_measure(Slice text);
/* Sends bytes past curses, which must find the terminal as it left it. */
void terminal_send(const char *sequence);

/* Offers text to the system clipboard, through OSC 52. */
void terminal_copy(Slice text);

/* Whether only ASCII may be used for lines and signs. */
bool terminal_is_plain(void);

/* Of a clock that never goes back. */
uint64_t terminal_milliseconds(void);

#endif
