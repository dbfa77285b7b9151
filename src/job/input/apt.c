/* APT CL files as input. They have no flow, so they always stream. */
#include "control/dialect.h"
#include "job/input.h"

static const char usual_dialect[] = "apt";

static bool accepts(const char *path, const struct source *first_piece,
                    const struct dialect *dialect) {
    (void)path;
    return dialect ? dialect->family == FAMILY_APT : apt_is_likely(first_piece);
}

static bool open_apt(struct input *input) {
    const struct source empty = {.name = input->name, .text = ""};
    if (!input->dialect)
        input->dialect = dialect_load(input->context, usual_dialect);
    const struct source *piece = source_next(input->stream);
    input->options.apt.kind = input->options.kind;
    input->program = apt_survey(input->context, piece ? piece : &empty, &input->options.apt);
    input->streams = true;
    return input->dialect != NULL;
}

static bool send_apt(struct input *input, struct sink *sink) {
    struct apt_reader *reader = apt_open(input->context, &input->options.apt, sink);
    for (;;) {
        size_t earlier_errors = input->context->error_count;
        const struct source *piece = input_next(input);
        if (!piece || !apt_feed(reader, piece))
            return apt_close(reader, !piece && input->context->error_count == earlier_errors);
    }
}

const struct input_format apt_format = {accepts, open_apt, send_apt};
