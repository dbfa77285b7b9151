/* The patcher: puts what the passes make of a program into that program's own text, and changes
 * only the words that must change. An error here means that the text cannot be patched. */
#ifndef PARTC_PATCH_PATCH_H
#define PARTC_PATCH_PATCH_H

#include "control/modal.h"
#include "pass/pass.h"
#include "patch/text.h"

struct patcher;

/* `options->resolution` is the finest that may be written, and `dump` is as for passes_open. */
struct patcher *patch_open(const struct pass_options *options, struct buffer *dump,
                           struct patch_text *text);
/* The step to which lengths are written, which follows the file's own. */
double patch_resolution(const struct patcher *patcher);

/* For a program that streams: takes its actions as it runs, and must be finished. `*modal` is set
 * to the control's live state by the time of the first action. */
struct sink *patch_sink(struct patcher *patcher, const struct modal *const *modal);
/* For a program with flow or variables. Each block is patched so that it is right on all paths,
 * and for all values. `source` is what the program was read from. */
bool patch_macro(struct patcher *patcher, const struct source *source);

#endif
