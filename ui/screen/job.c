/* The copy answers through a pipe, once: the kind of its error, then its result or the error's
 * message. The work is over when the pipe is closed. */
#include "ui/screen/job.h"

#include "model/support/wire.h"

#include <errno.h>
#include <fcntl.h>
#include <poll.h>
#include <signal.h>
#include <stdio.h>
#include <sys/wait.h>
#include <unistd.h>

static _Noreturn void work_and_answer(int answers, Work work, void *context)
{
    Buffer result = {0}, answer = {0};
    Error error = {0};
    /* A group of its own, so that stopping it also stops an ssh that it started. */
    (void)setpgid(0, 0);
    const bool ok = work(context, &result, &error) && buffer_ok(&result, &error);
    wire_put_number(&answer, ok ? ERROR_NONE : error.kind);
    wire_put_bytes(&answer, ok ? buffer_slice(&result) : slice_of(error.message));
    FILE *pipe = fdopen(answers, "w");
    _exit(!pipe || fwrite(buffer_string(&answer), 1, answer.size, pipe) != answer.size ||
          fclose(pipe) != 0);
}

bool job_start(Job *job, void (*prepare)(void), Work work, void *context, Error *error)
{
    int ends[2];
    job_stop(job);
    if (pipe(ends) != 0)
        return FAIL_SYSTEM(error, "pleach", "start work in the background");
    const bool is_ready = fcntl(ends[0], F_SETFL, O_NONBLOCK) == 0 &&
                          fcntl(ends[0], F_SETFD, FD_CLOEXEC) == 0 &&
                          fcntl(ends[1], F_SETFD, FD_CLOEXEC) == 0;
    const pid_t process = is_ready ? fork() : -1;
    if (process == 0) {
        prepare();
        work_and_answer(ends[1], work, context);
    }
    if (process < 0)
        error_set_system(error, "pleach", "start work in the background");
    (void)close(ends[1]);
    if (process < 0)
        (void)close(ends[0]);
    else
        *job = (Job){process, ends[0], {0}};
    return process > 0;
}

bool job_poll(Job *job)
{
    char bytes[16384];
    ssize_t got = 0;
    while (job_is_running(job) && (got = read(job->answers, bytes, sizeof bytes)) > 0)
        buffer_add(&job->received, (Slice){bytes, (size_t)got});
    return job_is_running(job) && (got == 0 || (errno != EAGAIN && errno != EINTR));
}

void job_wait(const Job *job, int milliseconds)
{
    (void)poll(&(struct pollfd){job->answers, POLLIN, 0}, 1, milliseconds);
}

bool job_outcome(const Job *job, Slice *result, Error *error)
{
    if (!buffer_ok(&job->received, error))
        return false;
    WireReader reader = {.rest = buffer_slice(&job->received)};
    const ErrorKind kind = (ErrorKind)wire_size(&reader, ERROR_REFUSED);
    *result = wire_bytes(&reader);
    if (!wire_finished(&reader))
        return FAIL(error, "work in the background ended before its time");
    if (kind)
        error_set(error, kind, "%.*s", (int)result->size, result->data);
    return !kind;
}

void job_stop(Job *job)
{
    if (job_is_running(job)) {
        /* The second is for a copy that has not made its group yet. */
        (void)kill(-job->process, SIGKILL);
        (void)kill(job->process, SIGKILL);
        while (waitpid(job->process, NULL, 0) < 0 && errno == EINTR)
            continue;
        (void)close(job->answers);
    }
    buffer_free(&job->received);
    *job = (Job){0};
}
