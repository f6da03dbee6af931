#include "src/system/progress.h"

#include <errno.h>
#include <pthread.h>
#include <semaphore.h>
#include <stdbool.h>
#include <stdio.h>
#include <time.h>
#include <unistd.h>

static struct {
    pthread_t thread;
    sem_t stop;
    const char *activity;
    bool is_running;
} ticker;

/* Wakes each second until the semaphore is posted. */
static void *tick(void *unused)
{
    struct timespec deadline;
    unsigned seconds = 0;
    if (clock_gettime(CLOCK_REALTIME, &deadline) != 0)
        return unused;
    for (deadline.tv_sec++; sem_timedwait(&ticker.stop, &deadline) != 0;) {
        if (errno != ETIMEDOUT)
            continue;
        deadline.tv_sec++;
        (void)fprintf(stderr, "\r\033[K%s... %u s (Ctrl-C stops safely)", ticker.activity,
                      ++seconds);
        (void)fflush(stderr);
    }
    if (seconds)
        (void)fputs("\r\033[K", stderr);
    (void)fflush(stderr);
    return unused;
}

void progress_start(const char *activity)
{
    progress_stop();
    ticker.activity = activity;
    ticker.is_running = isatty(STDERR_FILENO) && sem_init(&ticker.stop, 0, 0) == 0 &&
                        pthread_create(&ticker.thread, NULL, tick, NULL) == 0;
}

void progress_stop(void)
{
    if (!ticker.is_running)
        return;
    ticker.is_running = false;
    if (sem_post(&ticker.stop) == 0 && pthread_join(ticker.thread, NULL) == 0)
        (void)sem_destroy(&ticker.stop);
}
