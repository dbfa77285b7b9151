/* A thread that is one move, and the lead of any thread. */
#include <math.h>

#include "control/decoder/decoder.h"
#include "ir/speed.h"

static bool leads_by_f(const struct decoder *decoder) {
    const char *address = decoder->variant->words.lead;
    return address && *address == 'F';
}

/* Such a control takes a thread's run-out as R and E, and threads per inch as J. */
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

expr decoder_lead(struct decoder *decoder) {
    return take_lead(decoder).lead;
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
