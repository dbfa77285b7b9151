/* Tolerances that absorb arithmetic anywhere. One that absorbs anything else, such as a
 * search's reach, is named beside its use. */
#ifndef PARTC_BASE_TOLERANCE_H
#define PARTC_BASE_TOLERANCE_H

/* What a few operations on doubles leave in a length, a share or a count. */
#define ROUNDING_NOISE 1e-9
/* The same after a long chain of them, such as a root, a difference quotient or a search. */
#define ACCUMULATED_NOISE 1e-6
/* Added to a size that may be zero before dividing by it. */
#define LEAST_DIVISOR 1e-12
/* The share of a value that a few operations lose on a control with 8 digits. */
#define CONTROL_ROUNDING_SHARE 3e-7

#endif
