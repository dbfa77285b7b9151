/* LinuxCNC's threading cycle, which measures from the line along which the tool stands. */
#include <math.h>

#include "base/angle.h"
#include "control/decoder/decoder.h"

struct drive_line {
    struct thread_lead thread;
    struct lathe_point start;
    expr end, forward;            /* along Z; the second is 1 or -1 */
    double crest, inward, height; /* along X, from the start */
    double slope, taper;          /* the second is its length along Z */
    bool tapers_in, tapers_out;
};

/* `ahead` counts in the direction of the cut. */
static struct lathe_point point_at(const struct drive_line *line, double x, expr z, double ahead) {
    return (struct lathe_point){expr_offset(line->start.x, x),
                                expr_add(z, expr_scale(line->forward, ahead))};
}

static void cut_from_line(struct decoder *decoder, const struct drive_line *line, double depth) {
    double root = line->crest + line->inward * depth;
    double lifted = root - line->inward * line->height;
    double clear = line->inward * (depth - line->height);
    double front = line->slope * depth;
    double back = line->slope * (depth - line->height);
    struct thread_lead tapered = line->thread;
    if (line->taper != 0)
        tapered.lead = expr_scale(tapered.lead, hypot(line->taper, line->height) / line->taper);
    expr from = line->start.z;
    decoder_lathe_move(decoder, MOTION_RAPID, point_at(line, clear, from, front));
    if (line->tapers_in) {
        decoder_thread_to(decoder, tapered, point_at(line, lifted, from, front));
        decoder_thread_to(decoder, tapered, point_at(line, root, from, front + line->taper));
    } else {
        decoder_lathe_move(decoder, MOTION_RAPID, point_at(line, root, from, front));
    }
    decoder_thread_to(
        decoder, line->thread,
        point_at(line, root, line->end, line->tapers_out ? back - line->taper : back));
    if (line->tapers_out)
        decoder_thread_to(decoder, tapered, point_at(line, lifted, line->end, back));
    decoder_lathe_move(decoder, MOTION_RAPID, point_at(line, clear, line->end, back));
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
                              .start = start,
                              .end = decoder_lathe_end(decoder, start).z};
    line.forward = decoder_sense(decoder, start.z, line.end);
    double offset = take_across(decoder, 'I');
    double first = take_across(decoder, 'J');
    double degression = fmax(1, take_number(decoder, 'R', 1));
    double springs = take_number(decoder, 'H', 0);
    double ends = take_number(decoder, 'L', 0);
    line.crest = offset;
    line.inward = copysign(1, offset);
    line.height = take_across(decoder, 'K');
    line.slope = tan(to_radians(take_number(decoder, 'Q', 0)));
    line.taper =
        fabs(decoder_constant(decoder, decoder_length(decoder, decoder_take(decoder, 'E'))));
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
