#include "model/support/parallel.h"

#include <stddef.h>

static void *run_job(void *argument)
{
    const ParallelJob *job = argument;
    job->run(job->context);
    return NULL;
}

void parallel_start(ParallelJob *job, void (*run)(void *context), void *context, bool is_worth_it)
{
    *job = (ParallelJob){.run = run, .context = context};
    job->is_threaded = is_worth_it && pthread_create(&job->thread, NULL, run_job, job) == 0;
}

void parallel_finish(ParallelJob *job)
{
    if (job->is_threaded)
        (void)pthread_join(job->thread, NULL);
    else
        job->run(job->context);
}

/* A plain mutex that is used as it should be cannot fail. */
void parallel_lock(pthread_mutex_t *mutex)
{
    enum { TRIES_BEFORE_SLEEP = 2000 };
    for (size_t i = 0; i < TRIES_BEFORE_SLEEP; i++)
        if (pthread_mutex_trylock(mutex) == 0)
            return;
    (void)pthread_mutex_lock(mutex);
}

void parallel_unlock(pthread_mutex_t *mutex)
{
    (void)pthread_mutex_unlock(mutex);
}
