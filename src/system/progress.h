/* A line on the terminal that shows a command is still at work, from its first second on. */
#ifndef PLEACH_SYSTEM_PROGRESS_H
#define PLEACH_SYSTEM_PROGRESS_H

/* Does nothing unless standard error is a terminal. `activity` must outlive the progress. */
void progress_start(const char *activity);

/* Takes the line away. Anything that writes to the terminal calls this first. */
void progress_stop(void);

#endif
