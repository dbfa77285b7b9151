/* Leaves out the work of the tools before the one that a program is for. Each tool's work stands by
 * itself, and the sequence pass has ended the program after this one's. */
#include "ir/path/batch.h"
#include "pass/sequence/sequence.h"

struct splitter {
    struct sink sink;
    struct sink *next;
    struct context *context;
    size_t piece, begun, depth;
};

static bool is_dropping(const struct splitter *pass) {
    return pass->begun && pass->begun < pass->piece;
}

/* A feed holds from one tool to the next, and so does the choice of the next tool. */
static bool take(struct sink *sink, const struct statement *statement) {
    struct splitter *pass = (struct splitter *)sink;
    enum statement_kind kind = statement->kind;
    pass->begun += statement->restarts && pass->depth == 0;
    pass->depth += kind == STATEMENT_IF || kind == STATEMENT_WHILE;
    pass->depth -= kind == STATEMENT_END_IF || kind == STATEMENT_END_WHILE;
    bool cuts = kind == STATEMENT_HOLE ||
                (kind == STATEMENT_MOVE && statement->move.motion != MOTION_RAPID);
    bool lasts =
        kind == STATEMENT_FRAME || kind == STATEMENT_SET_POSITION || kind == STATEMENT_WORK_ORIGIN;
    if (!pass->begun && cuts)
        return diagnose_error(pass->context, statement->span,
                              "this cuts before any tool is called, so the program cannot be split "
                              "by tools; name its tool");
    if (is_dropping(pass) && lasts)
        return diagnose_error(pass->context, statement->span,
                              "later tools may count on this, so the program cannot be split by "
                              "tools; move it before the first tool");
    if (kind == STATEMENT_TOOL && !statement->tool.changes && !statement->tool.sets_offset)
        return sink_take(pass->next, statement);
    bool is_plain_feed = statement->kind == STATEMENT_FEED && !statement->comment &&
                         expr_is_constant(statement->feed.rate);
    return (is_dropping(pass) && !is_plain_feed) || sink_take(pass->next, statement);
}

static size_t take_batch(struct sink *sink, const struct batch *batch) {
    struct splitter *pass = (struct splitter *)sink;
    return pass->begun < pass->piece ? 0 : batch_pass_on(pass->next, batch);
}

static bool finish(struct sink *sink) {
    return sink_finish(((struct splitter *)sink)->next);
}

struct sink *split_open(const struct pass_options *options, struct sink *next) {
    if (!options->sequences || options->sequences->piece < 2)
        return next;
    struct splitter *pass = NEW(options->context->arena, struct splitter);
    *pass = (struct splitter){{take, finish, take_batch}, next, options->context,
                              options->sequences->piece,  0,    0};
    return &pass->sink;
}
