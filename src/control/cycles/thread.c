/* Threads: one move, one pass, and the cycles of several passes. */
#include <math.h>

#include "base/angle.h"
#include "control/decoder/decoder.h"
#include "ir/speed.h"

static bool leads_by_f(const struct decoder *decoder) {
    const char *address = decoder->variant->words.lead;
    return address && *address == 'F';
}

/* HNC's cycles take their run-out as R and E, and their other words differ from Fanuc's too. */
static bool has_one_block_cycles(const struct decoder *decoder) {
    return decoder->variant->cycles.threading == THREADING_ONE_BLOCK;
}

/* Where F is the lead it stays on as the feed per turn, and the feed stands in for it. */
static expr take_lead_by_f(struct decoder *decoder) {
    const struct word *word =
        decoder_take_any(decoder, has_one_block_cycles(decoder) ? "FJ" : "FE");
    bool per_turn = decoder_mode(decoder, MODE_FEED) == FEED_PER_TURN;
    expr lead = expr_number(0);
    if (!word) {
        if (per_turn || !decoder_recall(decoder, MEMORY_LEAD, &lead))
            decoder_recall(decoder, MEMORY_FEED, &lead);
        return lead;
    }
    lead = word->letter == 'J' ? expr_divide(expr_number(MILLIMETRES_PER_INCH), word->value)
                               : decoder_in_millimetres(decoder, word->value);
    decoder_remember(decoder, MEMORY_LEAD, lead);
    if (per_turn) {
        decoder_remember(decoder, MEMORY_FEED, lead);
        decoder_restore_feed(decoder);
    }
    return lead;
}

static struct thread_lead take_lead(struct decoder *decoder) {
    const struct dialect_words *words = &decoder->variant->words;
    struct thread_lead thread = {0};
    if (leads_by_f(decoder)) {
        thread.lead = take_lead_by_f(decoder);
    } else {
        decoder_remember_length(decoder, MEMORY_LEAD,
                                decoder_take_any(decoder, words->lead_by_k_only ? "K" : "KIJ"));
        thread.lead = decoder_memory(decoder, MEMORY_LEAD);
    }
    if (!thread.lead.node && (thread.lead.number == 0 || !isfinite(thread.lead.number)))
        diagnose_error(decoder->context, decoder_fault(decoder, NULL),
                       "this thread has no lead; give it as %s", words->lead ? words->lead : "K");
    return thread;
}

/* An address with a name, such as SF, is a setting that lasts. */
static expr take_start_angle(struct decoder *decoder) {
    const struct dialect_words *words = &decoder->variant->words;
    const struct word *word = decoder_take_address(decoder, words->thread_start);
    if (!word)
        return decoder_memory(decoder, MEMORY_THREAD_START);
    expr angle = expr_scale(word->value, words->thread_start_unit);
    if (word->name && expr_is(angle, 0))
        decoder_forget(decoder, MEMORY_THREAD_START);
    else if (word->name)
        decoder_remember(decoder, MEMORY_THREAD_START, angle);
    return angle;
}

static expr travel(struct decoder *decoder, const struct target *to, enum axis axis) {
    return to->incremental & AXIS_BIT(axis)
               ? to->value[axis]
               : expr_subtract(to->value[axis], decoder_stands(decoder, axis));
}

static void send_thread(struct decoder *decoder, struct thread_lead thread, struct target to) {
    struct move move = {.motion = MOTION_THREAD,
                        .plane = (enum plane)decoder->modal.mode[MODE_PLANE],
                        .to = to,
                        .thread = thread};
    if (decoder->variant->words.lead_along_path && !decoder_code(decoder, GROUP_SPECIAL) &&
        target_has(&to, AXIS_X) && target_has(&to, AXIS_Z))
        move.thread.lead = expr_divide(
            thread.lead, taper_stretch(travel(decoder, &to, AXIS_Z), travel(decoder, &to, AXIS_X)));
    if (to.given)
        emit(&decoder->out, (struct statement){.kind = STATEMENT_MOVE, .move = move});
}

void decoder_thread_to(struct decoder *decoder, struct thread_lead thread, struct lathe_point to) {
    send_thread(decoder, thread, decoder_lathe_target(decoder, to));
}

static struct lathe_point take_run_out(struct decoder *decoder) {
    if (!has_one_block_cycles(decoder))
        return (struct lathe_point){0};
    return (struct lathe_point){decoder_length(decoder, decoder_take(decoder, 'E')),
                                decoder_length(decoder, decoder_take(decoder, 'R'))};
}

void decoder_thread(struct decoder *decoder, enum meaning motion) {
    if (!decoder_has_any(decoder, "XYZUVW"))
        return;
    struct thread_lead thread = take_lead(decoder);
    thread.start_angle = take_start_angle(decoder);
    if (motion != MEANING_THREAD) {
        const struct word *change = decoder_need(decoder, leads_by_f(decoder) ? 'K' : 'F');
        thread.lead_change =
            change ? decoder_in_millimetres(decoder, change->value) : expr_number(0);
        if (motion == MEANING_THREAD_FALLING)
            thread.lead_change = expr_negate(thread.lead_change);
    }
    struct lathe_point run_out = take_run_out(decoder);
    send_thread(decoder, thread, decoder_axes(decoder, ALL_AXES));
    if (!expr_is(run_out.x, 0) || !expr_is(run_out.z, 0)) {
        struct target out = {.incremental = AXIS_BIT(AXIS_X) | AXIS_BIT(AXIS_Z)};
        target_set(&out, AXIS_X, run_out.x);
        target_set(&out, AXIS_Z, run_out.z);
        send_thread(decoder, thread, out);
    }
    decoder->decoded->moved = true;
}

/* `end` is that of the full thread at its root, and the run-out leads on from there. */
struct thread_cut {
    struct thread_lead thread;
    struct lathe_point start, end, run_out;
    expr taper;
};

/* A pass that lies `above` the root, and starts `ahead` along Z. */
static void cut_pass(struct decoder *decoder, const struct thread_cut *threading, expr above,
                     expr ahead) {
    struct lathe_point start = threading->start;
    struct lathe_point end = {expr_add(threading->end.x, above), threading->end.z};
    struct lathe_point out = {expr_add(end.x, threading->run_out.x),
                              expr_add(end.z, threading->run_out.z)};
    expr front = expr_add(start.z, ahead);
    decoder_lathe_move(decoder, MOTION_RAPID, (struct lathe_point){start.x, front});
    decoder_lathe_move(decoder, MOTION_RAPID,
                       (struct lathe_point){expr_add(end.x, threading->taper), front});
    decoder_thread_to(decoder, threading->thread, end);
    decoder_thread_to(decoder, threading->thread, out);
    decoder_lathe_move(decoder, MOTION_RAPID, (struct lathe_point){start.x, out.z});
    decoder_lathe_move(decoder, MOTION_RAPID, start);
}

/* With C starts, the angle is that between them. */
void decoder_thread_pass(struct decoder *decoder, struct lathe_point end, expr taper) {
    struct thread_cut threading = {.thread = take_lead(decoder),
                                   .start = decoder_lathe_start(decoder),
                                   .end = end,
                                   .run_out = take_run_out(decoder),
                                   .taper = taper};
    const struct word *count = has_one_block_cycles(decoder) ? decoder_take(decoder, 'C') : NULL;
    double starts = count ? fmax(1, decoder_constant(decoder, count->value)) : 1;
    expr angle = take_start_angle(decoder);
    for (size_t done = 0; (double)done + 1 <= starts && !decoder->out.failed; done++) {
        threading.thread.start_angle = starts > 1 ? expr_scale(angle, (double)done) : angle;
        cut_pass(decoder, &threading, expr_number(0), expr_number(0));
    }
}

/* Depths from the crest, per side. */
struct infeed {
    double height, first, least, allowance;
    double finishes, angle;
};

/* Pass n goes to the first cut times the root of n, down the flank that faces the start. */
static void cut_passes(struct decoder *decoder, const struct thread_cut *threading,
                       struct infeed infeed) {
    expr outward = decoder_sense(decoder, threading->end.x, threading->start.x);
    expr slope = infeed.angle == 0
                     ? expr_number(0)
                     : expr_scale(decoder_sense(decoder, threading->start.z, threading->end.z),
                                  tan(to_radians(infeed.angle / 2)));
    double roughed = infeed.height - infeed.allowance;
    if (!decoder->out.failed && !(infeed.first > 0 && roughed > 0))
        diagnose_error(decoder->context, decoder_fault(decoder, NULL),
                       "this thread's first cut, and its height less the allowance, must be above "
                       "0; correct them");
    double depth = 0;
    for (size_t pass = 1; depth < roughed - SAME_PLACE && !decoder->out.failed; pass++) {
        depth = fmin(roughed, fmax(infeed.first * sqrt((double)pass), depth + infeed.least));
        cut_pass(decoder, threading, expr_scale(outward, infeed.height - depth),
                 expr_scale(slope, depth));
    }
    for (size_t pass = 1; (double)pass <= infeed.finishes && !decoder->out.failed; pass++)
        cut_pass(decoder, threading, expr_number(0), expr_scale(slope, roughed));
}

static double size_of(struct decoder *decoder, expr value) {
    return fabs(decoder_constant(decoder, value));
}

static void remember_number(struct decoder *decoder, enum memory memory, const struct word *word) {
    if (word)
        decoder_remember(decoder, memory, word->value);
}

static struct infeed remembered_infeed(struct decoder *decoder) {
    struct infeed infeed = {
        .least = size_of(decoder, decoder_memory(decoder, MEMORY_THREAD_LEAST_CUT)),
        .allowance = size_of(decoder, decoder_memory(decoder, MEMORY_THREAD_ALLOWANCE)),
        .finishes = size_of(decoder, decoder_memory(decoder, MEMORY_THREAD_FINISHES)),
        .angle = size_of(decoder, decoder_memory(decoder, MEMORY_THREAD_ANGLE))};
    if (infeed.allowance > 0)
        infeed.finishes = fmax(1, infeed.finishes);
    return infeed;
}

/* G76 C R E A X Z I K U V Q P F */
static void one_block_cycle(struct decoder *decoder) {
    remember_number(decoder, MEMORY_THREAD_FINISHES, decoder_take(decoder, 'C'));
    remember_number(decoder, MEMORY_THREAD_ANGLE, decoder_take(decoder, 'A'));
    decoder_remember_length(decoder, MEMORY_THREAD_RUN_OUT_Z, decoder_take(decoder, 'R'));
    decoder_remember_length(decoder, MEMORY_THREAD_RUN_OUT_X, decoder_take(decoder, 'E'));
    decoder_remember(decoder, MEMORY_THREAD_ALLOWANCE,
                     decoder_length(decoder, decoder_take(decoder, 'U')));
    decoder_remember(decoder, MEMORY_THREAD_LEAST_CUT,
                     decoder_length(decoder, decoder_take(decoder, 'V')));
    struct thread_cut threading = {.thread = take_lead(decoder),
                                   .start = decoder_lathe_start(decoder),
                                   .run_out = {decoder_memory(decoder, MEMORY_THREAD_RUN_OUT_X),
                                               decoder_memory(decoder, MEMORY_THREAD_RUN_OUT_Z)},
                                   .taper = decoder_length(decoder, decoder_take(decoder, 'I'))};
    threading.end = decoder_lathe_end(decoder, threading.start);
    threading.thread.start_angle = take_start_angle(decoder);
    struct infeed infeed = remembered_infeed(decoder);
    infeed.height = size_of(decoder, decoder_length(decoder, decoder_need(decoder, 'K')));
    infeed.first = size_of(decoder, decoder_length(decoder, decoder_need(decoder, 'Q')));
    cut_passes(decoder, &threading, infeed);
}

/* G76 Pmmrraa Q R: finishing passes, run-out in tenths of the lead, angle; least cut; allowance. */
static void take_first_block(struct decoder *decoder) {
    const struct word *packed = decoder_take(decoder, 'P');
    if (packed) {
        double digits = size_of(decoder, packed->value);
        decoder_remember(decoder, MEMORY_THREAD_FINISHES, expr_number(floor(digits / 10000)));
        decoder_remember(decoder, MEMORY_THREAD_RUN_OUT_Z,
                         expr_number(fmod(floor(digits / 100), 100) / 10));
        decoder_remember(decoder, MEMORY_THREAD_ANGLE, expr_number(fmod(digits, 100)));
    }
    if (decoder_peek(decoder, 'Q'))
        decoder_remember(decoder, MEMORY_THREAD_LEAST_CUT,
                         decoder_fine_length(decoder, decoder_take(decoder, 'Q')));
    if (decoder_peek(decoder, 'R'))
        decoder_remember(decoder, MEMORY_THREAD_ALLOWANCE,
                         decoder_fine_length(decoder, decoder_take(decoder, 'R')));
}

/* The run-out rises at 45 degrees, and ends where the thread is said to. */
static void shorten_by_run_out(struct decoder *decoder, struct thread_cut *threading) {
    expr leads = decoder_memory(decoder, MEMORY_THREAD_RUN_OUT_Z);
    if (expr_is(leads, 0))
        return;
    expr length = expr_abs(expr_subtract(threading->end.z, threading->start.z));
    expr size = decoder_hold(
        decoder, "run-out",
        expr_binary(OPERATOR_MIN, length, expr_abs(expr_multiply(leads, threading->thread.lead))));
    expr lost = expr_is(length, 0) || expr_is(threading->taper, 0)
                    ? expr_number(0)
                    : expr_multiply(threading->taper, expr_divide(size, length));
    expr outward = decoder_sense(decoder, threading->end.x, threading->start.x);
    expr forward = decoder_sense(decoder, threading->start.z, threading->end.z);
    threading->run_out =
        (struct lathe_point){expr_multiply(size, outward), expr_multiply(size, forward)};
    threading->end = (struct lathe_point){expr_add(threading->end.x, lost),
                                          expr_subtract(threading->end.z, threading->run_out.z)};
    threading->taper = expr_subtract(threading->taper, lost);
}

/* G76 X Z R P Q F, or on a Haas G76 X Z I K D A F. */
static void second_block_cycle(struct decoder *decoder) {
    bool stands_alone = decoder_peek(decoder, 'K');
    struct thread_cut threading = {.thread = take_lead(decoder),
                                   .start = decoder_lathe_start(decoder),
                                   .taper =
                                       decoder_length(decoder, decoder_take_any(decoder, "RI"))};
    const struct word *angle = stands_alone ? decoder_take(decoder, 'A') : NULL;
    struct infeed infeed = remembered_infeed(decoder);
    threading.end = decoder_lathe_end(decoder, threading.start);
    infeed.height = size_of(
        decoder, decoder_fine_length(decoder, decoder_need(decoder, stands_alone ? 'K' : 'P')));
    infeed.first = size_of(
        decoder, decoder_fine_length(decoder, decoder_need(decoder, stands_alone ? 'D' : 'Q')));
    if (stands_alone) {
        threading.thread.start_angle = take_start_angle(decoder);
        infeed.angle = angle ? size_of(decoder, angle->value) : 0;
    }
    shorten_by_run_out(decoder, &threading);
    cut_passes(decoder, &threading, infeed);
}

void decoder_thread_cycle(struct decoder *decoder) {
    if (decoder->variant->cycles.threading == THREADING_DRIVE_LINE)
        decoder_drive_line_cycle(decoder);
    else if (has_one_block_cycles(decoder))
        one_block_cycle(decoder);
    else if (decoder_has_any(decoder, "XZUW"))
        second_block_cycle(decoder);
    else
        take_first_block(decoder);
}
