/* A mask would cover one thread only, and the signal would end the process through another. */
#include "cli/signals.h"

#include <pthread.h>
#include <signal.h>
#include <stdatomic.h>

#include "cli/support.h"

static const int held[] = { SIGHUP, SIGINT, SIGQUIT, SIGTERM };
static struct sigaction usual[CLI_COUNT(held)];
static pthread_mutex_t lock = PTHREAD_MUTEX_INITIALIZER;
static unsigned holders;
static atomic_int waiting;

static void remember(int number)
{
    waiting = number;
}

void cli_hold_signals(void)
{
    struct sigaction deferring = { .sa_handler = remember, .sa_flags = SA_RESTART };
    sigemptyset(&deferring.sa_mask);
    pthread_mutex_lock(&lock);
    for (size_t i = 0; i < CLI_COUNT(held) && !holders; i++)
        if (sigaction(held[i], NULL, &usual[i]) == 0 && usual[i].sa_handler != SIG_IGN)
            sigaction(held[i], &deferring, NULL);
    holders++;
    pthread_mutex_unlock(&lock);
}

bool cli_signal_waits(void)
{
    return waiting;
}

void cli_release_signals(void)
{
    pthread_mutex_lock(&lock);
    holders--;
    for (size_t i = 0; i < CLI_COUNT(held) && !holders; i++)
        sigaction(held[i], &usual[i], NULL);
    if (!holders && waiting)
        (void)raise(waiting);
    pthread_mutex_unlock(&lock);
}
