/* The slips in a program that need no stock to be found: of offsets, modes and feeds. Each is told
 * at the line that is to be mended, which often lies before the move that shows it. */
#ifndef PARTC_VERIFY_CRASH_SLIPS_H
#define PARTC_VERIFY_CRASH_SLIPS_H

#include "ir/path/stroke.h"

struct dialect;
struct slips;

struct slips *slips_open(struct context *context, const struct dialect *dialect,
                         enum machine_kind kind);
/* An action with constant operands, before the strokes that it makes. */
void slips_see_action(struct slips *slips, const struct statement *statement);
void slips_see_stroke(struct slips *slips, const struct stroke *stroke);
/* Returns how many of its first records hold no slip. The next must be shown as statements. */
size_t slips_see_batch(struct slips *slips, const struct batch *batch);
void slips_finish(struct slips *slips);

#endif
