/* Tells a part from a program by its text, for a pipe or a file of any name. */
#ifndef PARTC_PART_RECOGNISE_H
#define PARTC_PART_RECOGNISE_H

#include "base/context.h"

/* Judges by the first line that is no comment, so the first piece of a file is enough. */
bool part_recognise(struct arena *arena, const struct source *source);

struct sentence;
/* Whether it belongs in a file that parts include, and so cuts nothing. */
bool sentence_only_defines(const struct sentence *sentence);

#endif
