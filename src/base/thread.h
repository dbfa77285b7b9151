/* Starts a thread that can do all that the first one can. */
#ifndef PARTC_BASE_THREAD_H
#define PARTC_BASE_THREAD_H

#include <pthread.h>
#include <stdbool.h>
#include <unistd.h>

static inline int thread_core_count(void) {
#ifdef _SC_NPROCESSORS_ONLN
    long count = sysconf(_SC_NPROCESSORS_ONLN);
#else
    long count = pthread_num_processors_np();
#endif
    return count > 1 ? (int)count : 1;
}

static inline bool thread_start(pthread_t *thread, void *(*run)(void *), void *data) {
    /* It may parse deeply nested text, and some systems give a thread little stack. */
    enum { STACK_BYTES = 8 << 20 };
    pthread_attr_t attributes;
    pthread_attr_init(&attributes);
    pthread_attr_setstacksize(&attributes, STACK_BYTES);
    int failure = pthread_create(thread, &attributes, run, data);
    pthread_attr_destroy(&attributes);
    return !failure;
}

#endif
