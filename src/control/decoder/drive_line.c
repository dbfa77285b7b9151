/* LinuxCNC's threading cycle, which measures from the line along which the tool stands. */
#include <math.h>

#include "base/angle.h"
#include "control/decoder/decoder.h"

struct drive_line {
    struct thread_lead thread;
    double x, from, to;
    double crest, inward, height, slope;
    double taper; /* its length along Z, signed as the cut runs */
    bool tapers_in, tapers_out;
};

static void go(struct decoder *decoder, double x, double z) {
    decoder_lathe_move(decoder, MOTION_RAPID, (struct lathe_point){expr_number(x), expr_number(z)});
}

static void cut(struct decoder *decoder, const struct drive_line *line, double x, double z,
                bool is_taper) {
    struct thread_lead thread = line->thread;
    if (is_taper)
        thread.lead = expr_scale(thread.lead, hypot(line->taper, line->height) / fabs(line->taper));
    decoder_thread_to(decoder, thread, (struct lathe_point){expr_number(x), expr_number(z)});
}

static void cut_from_line(struct decoder *decoder, const struct drive_line *line, double depth) {
    double root = line->crest + line->inward * depth;
    double lifted = root - line->inward * line->height;
    double clear = line->x + line->inward * (depth - line->height);
    double front = line->from + line->slope * depth;
    double back = line->to - line->slope * (line->height - depth);
    go(decoder, clear, front);
    if (line->tapers_in) {
        cut(decoder, line, lifted, front, true);
        cut(decoder, line, root, front + line->taper, true);
    } else {
        go(decoder, root, front);
    }
    cut(decoder, line, root, line->tapers_out ? back - line->taper : back, false);
    if (line->tapers_out)
        cut(decoder, line, lifted, back, true);
    go(decoder, clear, back);
}

static double take_across(struct decoder *decoder, char letter) {
    return decoder_constant(
        decoder, decoder_coordinate(decoder, decoder_need(decoder, letter), AXIS_X, true));
}

static double take_number(struct decoder *decoder, char letter, double otherwise) {
    const struct word *word = decoder_take(decoder, letter);
    return word ? decoder_constant(decoder, word->value) : otherwise;
}

/* G76 P Z I J K R Q H E L */
void decoder_drive_line_cycle(struct decoder *decoder) {
    struct lathe_point start = decoder_lathe_start(decoder);
    struct drive_line line = {.thread.lead = decoder_length(decoder, decoder_need(decoder, 'P')),
                              .x = decoder_constant(decoder, start.x),
                              .from = decoder_constant(decoder, start.z),
                              .to = decoder_constant(decoder, decoder_lathe_end(decoder, start).z)};
    double offset = take_across(decoder, 'I');
    double first = take_across(decoder, 'J');
    double degression = fmax(1, take_number(decoder, 'R', 1));
    double springs = take_number(decoder, 'H', 0);
    double ends = take_number(decoder, 'L', 0);
    line.crest = line.x + offset;
    line.inward = copysign(1, offset);
    line.height = take_across(decoder, 'K');
    line.slope = copysign(1, line.to - line.from) * tan(to_radians(take_number(decoder, 'Q', 0)));
    line.taper =
        copysign(decoder_constant(decoder, decoder_length(decoder, decoder_take(decoder, 'E'))),
                 line.to - line.from);
    line.tapers_in = line.taper != 0 && (ends == 1 || ends == 3);
    line.tapers_out = line.taper != 0 && ends >= 2;
    if (!decoder->out.failed && !(first > 0 && line.height > 0 && offset != 0))
        diagnose_error(decoder->context, decoder_fault(decoder, NULL),
                       "this thread needs an I that is not 0, and J and K above 0; correct them");
    for (size_t pass = 1; !decoder->out.failed; pass++) {
        double depth = first * pow((double)pass, 1 / degression);
        if (depth >= line.height - SAME_PLACE)
            break;
        cut_from_line(decoder, &line, depth);
    }
    for (size_t pass = 0; (double)pass <= springs && !decoder->out.failed; pass++)
        cut_from_line(decoder, &line, line.height);
}
