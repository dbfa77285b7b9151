/* partc run: executes a program and prints its moves as CSV. */
#include "base/number.h"
#include "base/output.h"
#include "cli/commands.h"
#include "cli/console.h"
#include "cli/journal.h"
#include "control/dialect.h"
#include "job/input.h"
#include "sim/motion.h"

enum { DECIMALS = 6, FIELD_COUNT = 14, FLUSH_SIZE = 1 << 16 };

struct move_table {
    struct stroke_sink sink;
    struct output *output;
    struct buffer text;
};

static char *add_text(char *next, const char *text) {
    while (*text)
        *next++ = *text++;
    return next;
}

static char *add_field(char *next, double value) {
    *next++ = ',';
    if (value == 0)
        return add_text(next, "0.000000");
    return next + number_write(next, value, DECIMALS, NUMBER_FIXED);
}

static bool flush(struct move_table *table) {
    bool written = output_write(table->output, buffer_text(&table->text), table->text.length);
    buffer_set_length(&table->text, 0);
    return written;
}

static bool add_row(struct stroke_sink *sink, const struct stroke *stroke) {
    static const char *const kinds[] = {
        [MOTION_RAPID] = ",rapid", [MOTION_LINE] = ",line",     [MOTION_CW] = ",cw",
        [MOTION_CCW] = ",ccw",     [MOTION_THREAD] = ",thread", [MOTION_DWELL] = ",dwell"};
    static const char *const planes[] = {
        [PLANE_XY] = ",xy", [PLANE_ZX] = ",zx", [PLANE_YZ] = ",yz"};
    struct move_table *table = (struct move_table *)sink;
    char *next = buffer_room(&table->text, (size_t)FIELD_COUNT * NUMBER_TEXT_SIZE);
    next += number_write(next, stroke->span.line, 0, NUMBER_SHORT);
    next = add_text(next, kinds[stroke->motion]);
    for (enum axis axis = AXIS_X; axis < AXIS_COUNT; axis++)
        next = add_field(next, stroke->to.axis[axis]);
    next = add_field(next, stroke->feed);
    if (stroke_is_arc(stroke)) {
        next = add_text(next, planes[stroke->plane]);
        for (size_t axis = 0; axis < LINEAR_AXIS_COUNT; axis++)
            next = add_field(next, stroke->centre[axis]);
        *next++ = ',';
        next += number_write(next, stroke->turns, 0, NUMBER_SHORT);
    } else {
        next = add_text(next, ",,,,,");
    }
    *next++ = '\n';
    buffer_set_length(&table->text, (size_t)(next - table->text.text));
    return table->text.length < FLUSH_SIZE || flush(table);
}

void command_run(struct context *context, const struct options *options) {
    struct input_options input_options = options_for_input(options);
    struct input *input = input_open(context, options->files.items[0], &input_options);
    if (!input)
        return;
    struct move_table table = {
        .sink.take = add_row,
        .output = console_open_output(context, options->output, (struct output_form){0}),
        .text.arena = context->arena};
    if (table.output) {
        buffer_add(&table.text, "line,kind,x,y,z,a,b,c,feed,plane,cx,cy,cz,turns\n");
        /* LinuxCNC's own interpreter lists its moves so. */
        struct motion_options motion = {.kind = input->program->kind,
                                        .dialect = input->dialect,
                                        .lints = true,
                                        .starts_at_zero =
                                            input->dialect->mill.words.starts_at_zero};
        if (input_run(input, true, motion_open(context, &motion, &table.sink)) &&
            !context->error_count && journal_allows_output(context) && flush(&table))
            output_commit(table.output);
        output_abandon(table.output);
        console_forget_unfinished();
    }
    input_close(input);
}
