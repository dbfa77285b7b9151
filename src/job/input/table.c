/* Cam tables as input. They are short, so they are read whole. */
#include "control/dialect.h"
#include "read/table/read.h"
#include "job/input.h"

/* A table in another layout is named with --from. */
static const char usual_layout[] = "skl3";

static bool accepts(const char *path, const struct source *first_piece,
                    const struct dialect *dialect) {
    (void)path;
    return dialect ? dialect->family == FAMILY_TABLE : table_is_likely(first_piece);
}

static bool open_table(struct input *input) {
    if (!input->dialect)
        input->dialect = dialect_load(input->context, usual_layout);
    const struct source *source = input->dialect ? source_whole(input->stream) : NULL;
    input->program = source ? table_read(input->context, source, input->dialect) : NULL;
    return input->program != NULL;
}

const struct input_format table_format = {.accepts = accepts, .open = open_table};
