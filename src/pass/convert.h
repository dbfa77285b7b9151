/* Says in the target's terms what two controls understand differently although they spell it
 * alike. The written program is compared with what leaves this pass. */
#ifndef PARTC_PASS_CONVERT_H
#define PARTC_PASS_CONVERT_H

#include "pass/pass.h"

/* Takes actions with constant operands. Unless the options are `flat`, a feed that needs converting
 * is an error. */
struct sink *convert_open(const struct pass_options *options, const struct dialect *source,
                          struct sink *next);

#endif
