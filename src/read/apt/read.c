/* Takes the records in turn. After a fault nothing more is sent, but the rest is still checked. */
#include <string.h>

#include "read/apt/reader.h"

enum { MOST_FAULTS = 20 };

static const vector upright = {0, 0, 1};

static size_t fault_count(const struct apt_reader *reader) {
    return reader->context->error_count - reader->earlier_errors;
}

void reader_send(struct apt_reader *reader, struct statement statement) {
    statement.skippable = reader->is_skipping;
    if (fault_count(reader) == 0)
        emit(&reader->out, statement);
}

static bool take_record(struct apt_scanner *scanner, const struct record *record) {
    struct apt_reader *reader = (struct apt_reader *)scanner;
    const struct record_kind *kind = record->kind;
    if (kind && kind->producer)
        reader->producer = kind->producer;
    reader->out.span = record->major.span;
    if (reader->has_finished && kind && !kind->has_text)
        return diagnose_error(reader->context, record->major.span,
                              "this record comes after FINI; post each program from a file of its "
                              "own, or take out the FINI");
    if (!kind)
        read_unknown(reader, record);
    else if (kind->read)
        kind->read(reader, record);
    return !reader->out.failed && fault_count(reader) < MOST_FAULTS;
}

struct apt_reader *apt_open(struct context *context, const struct apt_options *options,
                            struct sink *sink) {
    struct apt_reader *reader = NEW(context->arena, struct apt_reader);
    *reader =
        (struct apt_reader){.scanner = {.context = context, .take = take_record},
                            .context = context,
                            .options = *options,
                            .out = {.sink = sink},
                            .earlier_errors = context->error_count,
                            .unit = options->units == APT_UNITS_INCH ? MILLIMETRES_PER_INCH : 1,
                            .here.axis = upright,
                            .next_axis = upright,
                            .fixed_axis = upright,
                            .turn = SPINDLE_CW};
    scanner_start(&reader->scanner);
    return reader;
}

bool apt_feed(struct apt_reader *reader, const struct source *piece) {
    scanner_feed(&reader->scanner, piece);
    return !reader->scanner.has_stopped && fault_count(reader) < MOST_FAULTS;
}

bool apt_close(struct apt_reader *reader, bool is_complete) {
    struct context *context = reader->context;
    reader->scanner.has_stopped |= !is_complete;
    bool is_whole = scanner_end(&reader->scanner);
    if (reader->scanner.has_stopped)
        return false;
    if (!is_whole)
        diagnose_error(context, reader->scanner.record.major.span,
                       "the file ends inside this record; export it again");
    else if (reader->circle.is_open)
        diagnose_error(context, reader->circle.span,
                       "no GOTO follows this CIRCLE, so it has no end; export the file again");
    else if (!reader->has_ended && fault_count(reader) == 0)
        diagnose_warning(context, reader->out.span,
                         "the file ends here without FINI or END; check that it is complete");
    reader->is_skipping = false;
    reader_send(reader, (struct statement){.kind = STATEMENT_STOP, .stop = {STOP_END}});
    return fault_count(reader) == 0 && !reader->out.failed && sink_finish(reader->out.sink);
}
