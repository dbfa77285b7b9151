/* cmocka, with what it needs included first, and a few helpers. */
#ifndef PARTC_TESTS_UNIT_H
#define PARTC_TESTS_UNIT_H

#include <math.h>
#include <setjmp.h>
#include <stdarg.h>
#include <stddef.h>
#include <stdint.h>
#include <stdlib.h>

#include <cmocka.h>

#include "base/context.h"

/* cmocka's own comparison works in single precision. */
#define assert_near(actual, expected, within)                                                      \
    do {                                                                                           \
        double found = (actual);                                                                   \
        double wanted = (expected);                                                                \
        if (!(fabs(found - wanted) <= (within)))                                                   \
            fail_msg("%s is %.12g, not %.12g", #actual, found, wanted);                            \
    } while (0)

static inline int unit_set_up(void **state) {
    struct arena *arena = arena_create(abort);
    struct context *context = NEW(arena, struct context);
    *context = context_create(arena);
    *state = context;
    return 0;
}

static inline int unit_tear_down(void **state) {
    arena_destroy(((struct context *)*state)->arena);
    return 0;
}

/* A test whose *state is a fresh struct context. */
#define UNIT_TEST(test) cmocka_unit_test_setup_teardown(test, unit_set_up, unit_tear_down)

#endif
