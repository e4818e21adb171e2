/* Work on several threads. */
#ifndef PARE_BASE_PARALLEL_H
#define PARE_BASE_PARALLEL_H

#include "pare.h"

#ifdef __wasi__ /* which has no threads */
enum { PARE_MAX_THREADS = 1 };
typedef int pare_mutex;
#define PARE_MUTEX_INIT 0
#define pare_lock(mutex) ((void)(mutex))
#define pare_unlock(mutex) ((void)(mutex))
#define pare_mutex_free(mutex) ((void)(mutex))
#else
#include <pthread.h>
enum { PARE_MAX_THREADS = 256 };
typedef pthread_mutex_t pare_mutex;
#define PARE_MUTEX_INIT PTHREAD_MUTEX_INITIALIZER
#define pare_lock pthread_mutex_lock
#define pare_unlock pthread_mutex_unlock
#define pare_mutex_free pthread_mutex_destroy
#endif

/* `worker` is below the number of threads, and belongs to one thread for the whole loop. */
typedef pare_status pare_work(size_t index, unsigned worker, void *context);

/* Calls `work` for each index below `count`, and starts no more after a failure. Returns the status of the lowest index
 * that failed. If threads cannot be had, the caller's does it all. */
pare_status pare_parallel_for(size_t count, unsigned threads, pare_work *work, void *context);

#endif
