/* The first thread fills packets with the input's strokes and the written text. The second
 * takes them from a relay, reads the text back and compares. */
#include "verify/post/read_back.h"

#include <string.h>

#include "base/buffer.h"
#include "base/lines.h"
#include "base/relay.h"
#include "control/dialect.h"
#include "read/format.h"
#include "sim/execute.h"

/* Small enough to stay in the cache, and large enough that the threads seldom meet. */
enum { PACKET_STROKES = 256, PACKET_RECORDS = 1024, PACKET_BYTES = 32 << 10 };

struct packet {
    struct stroke strokes[PACKET_STROKES];
    struct block_record records[PACKET_RECORDS];
    size_t stroke_count, record_count;
    struct buffer text;
};

/* The second thread's own. */
struct checker {
    struct stroke_sink strokes;
    struct context context;
    struct read_back_options options;
    struct packet *packets;
    struct relay *relay;
    const bool *is_complete; /* settled once the relay is over */
    struct source piece;     /* of the written text */
    struct comparison *comparison;
    struct stroke_sink *summary;
    bool has_differed, has_passed, cannot_write, is_left_to_machine;
};

struct read_back {
    struct stroke_sink strokes;
    struct context *context;
    struct sink *input;
    struct relay *relay;
    struct packet *packets,
        *packet; /* `packet` is being filled; NULL once the checker has stopped */
    size_t input_moves;
    bool is_complete;
    struct checker *checker;
};

/* NULL after the last packet, or after a difference. */
static struct packet *receive(struct checker *checker) {
    int slot = relay_receive(checker->relay);
    if (slot == RELAY_OVER)
        return NULL;
    struct packet *packet = &checker->packets[slot];
    checker->cannot_write =
        checker->cannot_write ||
        (packet->text.length > 0 && checker->options.output &&
         !output_write_silently(checker->options.output, packet->text.text, packet->text.length));
    memcpy(compare_record_room(checker->comparison, COMPARE_INPUT, packet->record_count),
           packet->records, packet->record_count * sizeof *packet->records);
    checker->has_differed |=
        !compare_add(checker->comparison, COMPARE_INPUT, packet->strokes, packet->stroke_count);
    return checker->has_differed || checker->cannot_write ? NULL : packet;
}

static bool take_written(struct stroke_sink *sink, const struct stroke *stroke) {
    struct checker *checker = (struct checker *)sink;
    checker->has_differed |= !compare_add(checker->comparison, COMPARE_WRITTEN, stroke, 1);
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
    if (stroke->feed < 0)
        return true;
    struct stroke placed = *stroke;
    placed.span = compare_place(checker->comparison);
    return checker->summary->take(checker->summary, &placed);
}

static size_t count_moves(const struct block_record *records, size_t count) {
    size_t moves = 0;
    for (size_t i = 0; i < count; i++)
        moves += record_moves(&records[i]);
    return moves;
}

static void copy_moves(struct block_record *into, const struct block_record *records,
                       size_t count) {
    for (size_t i = 0; i < count; i++)
        if (record_moves(&records[i]))
            *into++ = records[i];
}

/* Only text that streams has batches, and there the input is never behind. */
static bool take_written_records(struct stroke_sink *sink, const struct stroke *lead,
                                 const struct block_record *records, size_t count) {
    struct checker *checker = (struct checker *)sink;
    struct stroke copy = *lead;
    copy.records = (uint32_t)count_moves(records, count);
    if (!copy.records)
        return true;
    struct block_record *placed =
        compare_record_room(checker->comparison, COMPARE_WRITTEN, copy.records);
    copy_moves(placed, records, count);
    checker->has_differed |= !compare_add(checker->comparison, COMPARE_WRITTEN, &copy, 1);
    copy.span = compare_place(checker->comparison);
    return !checker->has_differed &&
           checker->summary->take_records(checker->summary, &copy, placed, copy.records);
}

static const struct source *next_piece(void *data) {
    struct checker *checker = data;
    struct source *piece = &checker->piece;
    piece->lines_before += (uint32_t)lines_census(piece->text, piece->length).line_feeds;
    struct packet *packet = receive(checker);
    while (packet && packet->text.length == 0)
        packet = receive(checker);
    piece->text = packet ? packet->text.text : NULL;
    piece->length = packet ? packet->text.length : 0;
    return packet ? piece : NULL;
}

static struct execute_options execution_of(struct checker *checker) {
    return (struct execute_options){
        .dialect = checker->options.dialect,
        .left_to_machine = checker->options.patched ? &checker->is_left_to_machine : NULL};
}

static bool read_pieces(struct checker *checker, struct sink *actions) {
    struct context *context = &checker->context;
    const struct dialect *dialect = checker->options.dialect;
    struct program *program = program_create(context->arena);
    const struct execute_options execution = execution_of(checker);
    program->kind = checker->options.compare.kind;
    program->starts_in_inches =
        checker->options.patched && checker->options.patched->starts_in_inches;
    program->counts_increments =
        checker->options.patched && checker->options.patched->counts_increments;
    const struct streaming streaming = {
        dialect, program, {.kind = program->kind}, execute_batch_terms, next_piece, checker};
    if (dialect_has_macros(dialect))
        actions = execute_open(context, program, &execution, actions);
    const struct format_reader *reader = format_reader_of(dialect);
    return reader->stream && reader->stream(context, &streaming, actions);
}

static bool read_whole(struct checker *checker, struct sink *actions) {
    const struct read_back_options *options = &checker->options;
    struct read_options reading = {options->dialect, options->compare.kind, INTEGERS_UNKNOWN};
    if (options->patched)
        reading.integers =
            options->patched->counts_increments ? INTEGERS_INCREMENTS : INTEGERS_UNITS;
    const struct execute_options execution = execution_of(checker);
    struct program *program = nc_read(&checker->context, options->text, &reading);
    if (program && options->patched)
        program->starts_in_inches = options->patched->starts_in_inches;
    return program && execute_program(&checker->context, program, &execution, actions);
}

static void check(struct relay *relay, void *data) {
    struct checker *checker = data;
    const struct read_back_options *options = &checker->options;
    checker->relay = relay;
    checker->comparison = compare_open(&checker->context, &options->compare);
    checker->summary = summary_open(checker->context.arena, options->machine, NULL);
    /* Only a macro leaves the rounding to the control. */
    const struct tracer_options tracing = {
        .motion = {options->compare.kind, options->dialect,
                   options->text ? options->compare.resolution : 0}};
    struct sink *actions = tracer_open(&checker->context, &tracing, &checker->strokes);
    if (!(options->text ? read_whole : read_pieces)(checker, actions))
        return;
    /* A written program that ends early must not make the rest of the input pile up. */
    size_t surplus = 0;
    for (struct packet *packet; surplus <= PACKET_STROKES && (packet = receive(checker));)
        surplus += packet->stroke_count;
    if (checker->has_differed || checker->cannot_write ||
        (surplus <= PACKET_STROKES && !*checker->is_complete))
        return;
    checker->has_passed = compare_finish(checker->comparison) && surplus <= PACKET_STROKES;
    checker->has_differed = !checker->has_passed;
}

static void send_packet(struct read_back *read_back) {
    /* The scanner wants two NULs after its text. */
    memset(buffer_room(&read_back->packet->text, 2), 0, 2);
    int slot = relay_send(read_back->relay);
    read_back->packet = slot == RELAY_OVER ? NULL : &read_back->packets[slot];
    if (read_back->packet) {
        read_back->packet->stroke_count = read_back->packet->record_count = 0;
        buffer_set_length(&read_back->packet->text, 0);
    }
}

static bool add_input(struct read_back *read_back, const struct stroke *stroke,
                      const struct block_record *records, size_t count) {
    struct packet *packet = read_back->packet;
    if (packet &&
        (packet->stroke_count == PACKET_STROKES || packet->record_count + count > PACKET_RECORDS))
        send_packet(read_back);
    packet = read_back->packet;
    if (!packet)
        return false;
    size_t moves = count_moves(records, count);
    copy_moves(packet->records + packet->record_count, records, count);
    packet->record_count += moves;
    packet->strokes[packet->stroke_count] = *stroke;
    packet->strokes[packet->stroke_count].records = (uint32_t)moves;
    packet->stroke_count += moves || !count;
    read_back->input_moves += count ? moves : stroke->motion != MOTION_DWELL;
    return true;
}

static bool take_input(struct stroke_sink *sink, const struct stroke *stroke) {
    return add_input((struct read_back *)sink, stroke, NULL, 0);
}

static bool take_input_records(struct stroke_sink *sink, const struct stroke *lead,
                               const struct block_record *records, size_t count) {
    return add_input((struct read_back *)sink, lead, records, count);
}

bool read_back_add_text(struct read_back *read_back, const char *text, size_t length) {
    if (read_back->packet && read_back->packet->text.length > PACKET_BYTES)
        send_packet(read_back);
    if (read_back->packet)
        buffer_add_bytes(&read_back->packet->text, text, length);
    return read_back->packet;
}

struct sink *read_back_input(struct read_back *read_back) {
    return read_back->input;
}

struct read_back *read_back_open(struct context *context, const struct read_back_options *options) {
    struct read_back *read_back = NEW(context->arena, struct read_back);
    struct packet *packets = NEW_ARRAY(context->arena, struct packet, RELAY_SLOTS);
    for (size_t i = 0; i < RELAY_SLOTS; i++)
        packets[i].text.arena = context->arena;
    struct context branch = context_branch(context);
    struct checker *checker = NEW(branch.arena, struct checker);
    *checker = (struct checker){.strokes = {take_written, take_written_records},
                                .context = branch,
                                .options = *options,
                                .packets = packets,
                                .piece = {.name = "<written>", .text = ""},
                                .is_complete = &read_back->is_complete};
    *read_back = (struct read_back){.strokes = {take_input, take_input_records},
                                    .context = context,
                                    .packets = packets,
                                    .packet = packets,
                                    .checker = checker};
    /* Cycles run as on the control that is written for, on both sides. */
    const struct tracer_options tracing = {
        .motion = {options->compare.kind, options->dialect, .lints = true},
        .machine = options->compare.skew};
    read_back->input = tracer_open(context, &tracing, &read_back->strokes);
    read_back->relay = relay_start(context->arena, check, checker);
    if (read_back->relay)
        return read_back;
    context_discard(&branch);
    diagnose_system_fault(context, NOWHERE, "cannot start a thread for the self-check");
    return NULL;
}

/* The warnings about the written text repeat those about the input. */
static void report_failure(struct context *context, struct checker *checker) {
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

bool read_back_close(struct read_back *read_back, bool is_complete,
                     struct read_back_result *result) {
    struct checker *checker = read_back->checker;
    bool has_stopped = !read_back->packet;
    read_back->is_complete = is_complete;
    if (read_back->packet && is_complete)
        send_packet(read_back);
    relay_finish(read_back->relay);
    bool passed = is_complete && checker->has_passed;
    if (checker->cannot_write) {
        passed = output_write(checker->options.output, "", 0);
    } else if (passed) {
        *result =
            (struct read_back_result){read_back->input_moves, compare_error(checker->comparison),
                                      *summary_read(checker->summary)};
        passed = summary_check_travel(read_back->context, &result->summary,
                                      checker->options.machine, SEVERITY_ERROR);
    } else if (is_complete || has_stopped) {
        report_failure(read_back->context, checker);
    }
    struct context branch = checker->context;
    context_discard(&branch);
    return passed;
}
