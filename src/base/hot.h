/* For the few loops in which a large program spends its time. */
#ifndef PARTC_BASE_HOT_H
#define PARTC_BASE_HOT_H

#include <limits.h> /* says which C library this is */

/* A step of such a loop, which must not cost a call. */
#define HOT_STEP static inline __attribute__((always_inline))

/* The loop is compiled a second time for processors since 2013, and the loader picks one. Both give
 * the same numbers, since ISO C lets no multiplication fuse with an addition. */
#if defined __x86_64__ && defined __GLIBC__ && defined __OPTIMIZE__ && __GNUC__ >= 12 &&           \
    !defined __SANITIZE_ADDRESS__ && !defined __SANITIZE_THREAD__
#define HOT_LOOP __attribute__((target_clones("arch=x86-64-v3", "default")))
#else
#define HOT_LOOP
#endif

#endif
