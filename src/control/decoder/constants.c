/* What a block needs to know of a value that may be symbolic: its number, or its sign. */
#include "control/decoder/decoder.h"
#include "ir/expr/linear.h"

expr decoder_hold(struct decoder *decoder, const char *name, expr value) {
    value = expr_cancelled(value);
    decoder->out.pool = value.node ? value.node->pool : NULL;
    return emit_hold(&decoder->out, name, value);
}

expr decoder_sense(struct decoder *decoder, expr from, expr to) {
    expr way = expr_cancelled(expr_subtract(to, from));
    return way.node ? decoder_hold(decoder, "direction", expr_unary(OPERATOR_SIGN, way))
                    : expr_number(copysign(1, way.number));
}

double decoder_constant(struct decoder *decoder, expr value) {
    value = value.node ? expr_cancelled(value) : value;
    if (!value.node)
        return value.number;
    diagnose_error(decoder->context, decoder_fault(decoder, NULL),
                   "what this block does depends on a variable; give a plain number");
    return 0;
}
