#include "base/parallel.h"

#ifdef __wasi__

pare_status pare_parallel_for(size_t count, unsigned threads, pare_work *work, void *context)
{
    (void)threads;
    pare_status status = PARE_OK;
    for (size_t i = 0; i < count && status == PARE_OK; i++)
        status = work(i, 0, context);
    return status;
}

#else

#include <stdatomic.h>

#define STACK_SIZE ((size_t)8 << 20) /* the default is far smaller in some C libraries */

typedef struct {
    atomic_size_t next;
    atomic_bool failed;
    size_t count;
    pare_work *work;
    void *context;
} queue;

typedef struct {
    queue *shared;
    pthread_t thread;
    size_t last_index;
    unsigned number;
    pare_status status;
} worker;

static void *drain(void *argument)
{
    worker *self = argument;
    queue *shared = self->shared;
    while (!atomic_load(&shared->failed)) {
        size_t index = atomic_fetch_add(&shared->next, 1);
        if (index >= shared->count)
            break;
        pare_status status = shared->work(index, self->number, shared->context);
        if (status != PARE_OK) {
            self->status = status;
            self->last_index = index;
            atomic_store(&shared->failed, true);
        }
    }
    return NULL;
}

pare_status pare_parallel_for(size_t count, unsigned threads, pare_work *work, void *context)
{
    queue shared = { .count = count, .work = work, .context = context };
    worker workers[PARE_MAX_THREADS];
    workers[0] = (worker){ .shared = &shared };
    unsigned started = 1;
    pthread_attr_t attributes;
    if (threads > 1 && count > 1 && pthread_attr_init(&attributes) == 0) {
        (void)pthread_attr_setstacksize(&attributes, STACK_SIZE);
        for (; started < threads && started < count && started < PARE_MAX_THREADS; started++) {
            workers[started] = (worker){ .shared = &shared, .number = started };
            if (pthread_create(&workers[started].thread, &attributes, drain, &workers[started]) != 0)
                break;
        }
        pthread_attr_destroy(&attributes);
    }
    drain(&workers[0]);
    const worker *first = &workers[0];
    for (unsigned i = 1; i < started; i++) {
        pthread_join(workers[i].thread, NULL);
        if (workers[i].status != PARE_OK && (first->status == PARE_OK || workers[i].last_index < first->last_index))
            first = &workers[i];
    }
    return first->status;
}

#endif
