/* Two jobs on two cores. Where no thread can be started, they run one after the other. */
#ifndef PLEACH_SUPPORT_PARALLEL_H
#define PLEACH_SUPPORT_PARALLEL_H

#include <pthread.h>
#include <stdbool.h>

/* Two cores slow each other down if one writes this near to what the other reads. */
enum { CACHE_LINE = 64 };

typedef struct {
    void (*run)(void *context);
    void *context;
    pthread_t thread;
    bool is_threaded;
} ParallelJob;

/* Starts `run`, on another thread if that is worth its cost. The job must stay where it is until
 * parallel_finish, after which it has run in any case. */
void parallel_start(ParallelJob *job, void (*run)(void *context), void *context, bool is_worth_it);
void parallel_finish(ParallelJob *job);

/* For a mutex that is held for microseconds, which is less than it takes to sleep and wake. */
void parallel_lock(pthread_mutex_t *mutex);
void parallel_unlock(pthread_mutex_t *mutex);

#endif
