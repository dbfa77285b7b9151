/* The first thread fills batches with the input's strides and the written text. The second
 * takes them from a relay, reads the text back and compares. */
#include "verify/post/read_back.h"

#include <string.h>

#include "base/buffer.h"
#include "base/lines.h"
#include "base/relay.h"
#include "control/dialect.h"
#include "read/apt/read.h"
#include "read/gcode/read.h"
#include "sim/execute.h"

/* Small enough to stay in the cache, and large enough that the threads seldom meet. */
enum { BATCH_STRIDES = 512, BATCH_POINTS = 4096, BATCH_BYTES = 32 << 10 };

struct batch {
    struct stride strides[BATCH_STRIDES];
    struct streak_point points[BATCH_POINTS];
    size_t stride_count, point_count;
    struct buffer text;
};

/* The second thread's own. */
struct proof_checker {
    struct stride_sink strides;
    struct context context;
    struct proof_options options;
    struct batch *batches;
    struct relay *relay;
    const bool *is_complete; /* settled once the relay is over */
    struct source piece;     /* of the written text */
    struct comparison *comparison;
    struct stroke_sink *summary;
    bool has_differed, has_passed, cannot_write;
};

struct proof {
    struct stride_sink strides;
    struct context *context;
    struct sink *input;
    struct relay *relay;
    struct batch *batches, *batch; /* `batch` is being filled; NULL once the checker has stopped */
    size_t input_moves;
    bool is_complete;
    struct proof_checker *checker;
};

/* NULL after the last batch, or after a difference. */
static struct batch *receive(struct proof_checker *checker) {
    int slot = relay_receive(checker->relay);
    if (slot == RELAY_OVER)
        return NULL;
    struct batch *batch = &checker->batches[slot];
    checker->cannot_write =
        checker->cannot_write ||
        (batch->text.length > 0 &&
         !output_write_silently(checker->options.output, batch->text.text, batch->text.length));
    compare_add_points(checker->comparison, COMPARE_INPUT, batch->points, batch->point_count);
    checker->has_differed |=
        !compare_expect(checker->comparison, batch->strides, batch->stride_count);
    return checker->has_differed || checker->cannot_write ? NULL : batch;
}

static struct stride *written_room(struct stride_sink *sink) {
    return compare_room(((struct proof_checker *)sink)->comparison);
}

static bool written_added(struct stride_sink *sink, const struct stroke *stroke) {
    struct proof_checker *checker = (struct proof_checker *)sink;
    checker->has_differed |= !compare_written(checker->comparison);
    bool has_input = true;
    while (checker->options.text && !checker->has_differed && has_input &&
           compare_is_waiting(checker->comparison))
        has_input = receive(checker);
    if (checker->has_differed || (!has_input && !*checker->is_complete))
        return false;
    if (!has_input && !compare_finish(checker->comparison)) {
        checker->has_differed = true;
        return false;
    }
    if (!stroke)
        return true;
    struct stroke placed = *stroke;
    placed.span = compare_place(checker->comparison);
    return checker->summary->take(checker->summary, &placed);
}

/* Only text that streams has streaks, and there the input is never behind. */
static bool written_more(struct stride_sink *sink, const struct stride *stride,
                         const struct stroke *lead, const struct streak_point *points) {
    struct proof_checker *checker = (struct proof_checker *)sink;
    const struct streak_point *placed =
        compare_add_points(checker->comparison, COMPARE_WRITTEN, points, stride->more + 1);
    *compare_room(checker->comparison) = *stride;
    checker->has_differed |= !compare_written(checker->comparison);
    struct stroke placed_lead = *lead;
    placed_lead.span = compare_place(checker->comparison);
    return !checker->has_differed &&
           checker->summary->take_more(checker->summary, &placed_lead, placed, stride->more + 1);
}

/* False after the last piece. */
static bool next_piece(struct proof_checker *checker) {
    struct source *piece = &checker->piece;
    piece->lines_before += (uint32_t)lines_census(piece->text, piece->length).line_feeds;
    struct batch *batch = receive(checker);
    while (batch && batch->text.length == 0)
        batch = receive(checker);
    piece->text = batch ? batch->text.text : NULL;
    piece->length = batch ? batch->text.length : 0;
    return batch;
}

static bool read_blocks(struct proof_checker *checker, struct sink *actions) {
    struct context *context = &checker->context;
    struct program *program = program_create(context->arena);
    program->kind = checker->options.compare.kind;
    const struct execute_options execution = {.dialect = checker->options.dialect};
    struct nc_reader *reader = nc_open(context, execution.dialect, program,
                                       execute_open(context, program, &execution, actions));
    nc_allow_streaks(reader, execute_streak_terms);
    bool reads_on = true;
    while (reads_on && next_piece(checker))
        reads_on = nc_feed(reader, &checker->piece);
    return nc_close(reader);
}

static bool read_records(struct proof_checker *checker, struct sink *actions) {
    const struct apt_options options = {.kind = checker->options.compare.kind};
    struct apt_reader *reader = apt_open(&checker->context, &options, actions);
    bool reads_on = true;
    while (reads_on && next_piece(checker))
        reads_on = apt_feed(reader, &checker->piece);
    return apt_close(reader, reads_on);
}

static bool read_whole(struct proof_checker *checker, struct sink *actions) {
    const struct proof_options *options = &checker->options;
    const struct read_options reading = {options->dialect, options->compare.kind, INTEGERS_UNKNOWN};
    const struct execute_options execution = {.dialect = options->dialect};
    const struct program *program = nc_read(&checker->context, options->text, &reading);
    return program && execute_program(&checker->context, program, &execution, actions);
}

static void check(struct relay *relay, void *data) {
    struct proof_checker *checker = data;
    const struct proof_options *options = &checker->options;
    checker->relay = relay;
    checker->comparison = compare_open(&checker->context, &options->compare);
    checker->summary = summary_open(checker->context.arena, options->machine, NULL);
    /* Only a macro leaves the rounding to the control. */
    const struct stride_options strides = {
        .motion = {options->compare.kind, options->dialect,
                   options->text ? options->compare.resolution : 0}};
    struct sink *actions = strides_open(&checker->context, &strides, &checker->strides);
    bool (*read)(struct proof_checker *, struct sink *) = options->text ? read_whole
                                                          : options->dialect->family == FAMILY_APT
                                                              ? read_records
                                                              : read_blocks;
    if (!read(checker, actions))
        return;
    /* A written program that ends early must not make the rest of the input pile up. */
    size_t surplus = 0;
    for (struct batch *batch; surplus <= BATCH_STRIDES && (batch = receive(checker));)
        surplus += batch->stride_count;
    if (checker->has_differed || checker->cannot_write ||
        (surplus <= BATCH_STRIDES && !*checker->is_complete))
        return;
    checker->has_passed = compare_finish(checker->comparison) && surplus <= BATCH_STRIDES;
    checker->has_differed = !checker->has_passed;
}

static void send_batch(struct proof *proof) {
    /* The scanner wants two NULs after its text. */
    memset(buffer_room(&proof->batch->text, 2), 0, 2);
    int slot = relay_send(proof->relay);
    proof->batch = slot == RELAY_OVER ? NULL : &proof->batches[slot];
    if (proof->batch) {
        proof->batch->stride_count = proof->batch->point_count = 0;
        buffer_set_length(&proof->batch->text, 0);
    }
}

static struct stride *input_room(struct stride_sink *sink) {
    struct proof *proof = (struct proof *)sink;
    if (proof->batch && proof->batch->stride_count == BATCH_STRIDES)
        send_batch(proof);
    return proof->batch ? &proof->batch->strides[proof->batch->stride_count++] : NULL;
}

static bool input_added(struct stride_sink *sink, const struct stroke *stroke) {
    ((struct proof *)sink)->input_moves += stroke && stroke->kind != STROKE_DWELL;
    return true;
}

static bool input_more(struct stride_sink *sink, const struct stride *stride,
                       const struct stroke *lead, const struct streak_point *points) {
    struct proof *proof = (struct proof *)sink;
    size_t count = stride->more + 1;
    (void)lead;
    if (proof->batch && proof->batch->point_count + count > BATCH_POINTS)
        send_batch(proof);
    struct stride *room = input_room(sink);
    if (!room)
        return false;
    *room = *stride;
    memcpy(proof->batch->points + proof->batch->point_count, points, count * sizeof *points);
    proof->batch->point_count += count;
    proof->input_moves += count;
    return true;
}

bool proof_add_text(struct proof *proof, const char *text, size_t length) {
    if (proof->batch && proof->batch->text.length > BATCH_BYTES)
        send_batch(proof);
    if (proof->batch)
        buffer_add_bytes(&proof->batch->text, text, length);
    return proof->batch;
}

struct sink *proof_input(struct proof *proof) {
    return proof->input;
}

struct proof *proof_open(struct context *context, const struct proof_options *options) {
    struct proof *proof = NEW(context->arena, struct proof);
    struct batch *batches = NEW_ARRAY(context->arena, struct batch, RELAY_SLOTS);
    for (size_t i = 0; i < RELAY_SLOTS; i++)
        batches[i].text.arena = context->arena;
    struct context branch = context_branch(context);
    struct proof_checker *checker = NEW(branch.arena, struct proof_checker);
    *checker = (struct proof_checker){.strides = {written_room, written_added, written_more},
                                      .context = branch,
                                      .options = *options,
                                      .batches = batches,
                                      .piece = {.name = "<written>", .text = ""},
                                      .is_complete = &proof->is_complete};
    *proof = (struct proof){.strides = {input_room, input_added, input_more},
                            .context = context,
                            .batches = batches,
                            .batch = batches,
                            .checker = checker};
    /* Cycles run as on the control that is written for, on both sides. */
    const struct stride_options strides = {.motion = {options->compare.kind, options->dialect, 0},
                                           .lints = true,
                                           .machine = options->compare.skew};
    proof->input = strides_open(context, &strides, &proof->strides);
    proof->relay = relay_start(context->arena, check, checker);
    if (proof->relay)
        return proof;
    context_discard(&branch);
    diagnose_system_fault(context, NOWHERE, "cannot start a thread for the self-check");
    return NULL;
}

/* The warnings about the written text repeat those about the input. */
static void report_failure(struct context *context, struct proof_checker *checker) {
    size_t kept = 0;
    for (size_t i = 0; i < checker->context.diagnostics.count; i++)
        if (checker->context.diagnostics.items[i].severity == SEVERITY_ERROR)
            checker->context.diagnostics.items[kept++] = checker->context.diagnostics.items[i];
    checker->context.diagnostics.count = kept;
    checker->context.unlisted_count = 0;
    context_merge(context, &checker->context);
    if (!checker->has_differed || kept == 0)
        diagnose_error(context, NOWHERE,
                       "the self-check cannot run the written program, so nothing is written");
}

bool proof_close(struct proof *proof, bool is_complete, struct proof_result *result) {
    struct proof_checker *checker = proof->checker;
    bool has_stopped = !proof->batch;
    proof->is_complete = is_complete;
    if (proof->batch && is_complete)
        send_batch(proof);
    relay_finish(proof->relay);
    bool passed = is_complete && checker->has_passed;
    if (checker->cannot_write) {
        passed = output_write(checker->options.output, "", 0);
    } else if (passed) {
        *result = (struct proof_result){proof->input_moves, compare_error(checker->comparison),
                                        *summary_read(checker->summary)};
        passed = summary_check_travel(proof->context, &result->summary, checker->options.machine,
                                      SEVERITY_ERROR);
    } else if (is_complete || has_stopped) {
        report_failure(proof->context, checker);
    }
    struct context branch = checker->context;
    context_discard(&branch);
    return passed;
}
