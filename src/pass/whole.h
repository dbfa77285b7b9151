/* For a pass that must see the whole program before it sends anything on. */
#ifndef PARTC_PASS_WHOLE_H
#define PARTC_PASS_WHOLE_H

#include "pass/pass.h"

/* Sends its result to `next`, and leaves the finishing to the caller. */
typedef bool whole_pass(const struct pass_options *options, const statement_list *statements,
                        struct sink *next);

struct sink *whole_pass_open(const struct pass_options *options, whole_pass *run,
                             struct sink *next);

#endif
