/* What `check` and `plot` look at: a part or a program, whichever the file is. */
#ifndef PARTC_CLI_SUBJECT_H
#define PARTC_CLI_SUBJECT_H

#include "cli/options.h"

/* Either a part with the options that build it, or a program. */
struct subject {
    const char *name;
    const struct source *part;
    struct build_options build_options;
    /* With -d, --square or --flat it is what `post` would write. The caller closes it. */
    struct input *program;
    bool is_posted;
};

/* False after a diagnostic. */
bool subject_open(struct context *context, const struct options *options, const char *path,
                  struct subject *subject);

#endif
