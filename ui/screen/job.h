/* Work in a forked copy of the process. The copy sees the documents as they were at its start,
 * needs no locks, and can be killed at any moment. All zeros is an idle job. */
#ifndef PLEACH_SCREEN_JOB_H
#define PLEACH_SCREEN_JOB_H

#include "model/support/buffer.h"

#include <sys/types.h>

typedef struct {
    pid_t process;
    int answers; /* to wait on, while it runs */
    Buffer received;
} Job;

/* Runs in the copy, and must not touch the terminal. Only `result`, or the error's kind and
 * message, comes back. */
typedef bool (*Work)(void *context, Buffer *result, Error *error);

/* Stops the earlier work, if any. The new process calls `prepare` first. */
bool job_start(Job *job, void (*prepare)(void), Work work, void *context, Error *error);

static inline bool job_is_running(const Job *job)
{
    return job->process > 0;
}

/* Reads what has arrived, without waiting. Returns whether the work is over. */
bool job_poll(Job *job);

/* Waits until there is something to read, or the time is up. */
void job_wait(const Job *job, int milliseconds);

/* Once it is over: the work's own outcome. `*result` lasts until job_stop. */
bool job_outcome(const Job *job, Slice *result, Error *error);

/* Ends the work if it still runs, and makes the job idle. */
void job_stop(Job *job);

#endif
