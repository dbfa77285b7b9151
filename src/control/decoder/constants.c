/* What a block needs to know of a value that may be symbolic: its number. */
#include "control/decoder/decoder.h"
#include "ir/expr/linear.h"

double decoder_constant(struct decoder *decoder, expr value) {
    value = expr_cancelled(value);
    if (!value.node)
        return value.number;
    diagnose_error(decoder->context, decoder_fault(decoder, NULL),
                   "what this block does depends on a variable; give a plain number");
    return 0;
}
