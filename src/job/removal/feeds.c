/* Cuts the stock again, move by move, and gives each the feeds that hold its tool's rate. The path
 * stays. Holes, threads, plunges, compensated cuts and those that finish a surface keep theirs. */
#include "job/removal/plan.h"
#include "verify/crash/peak.h"

/* Of the programmed feed: a light cut's chip gets no thicker, and a buried one's no thinner. */
static const double FASTEST_IN_METAL = 2.5;
static const double SLOWEST = 0.5;
/* mm/min: any machine feeds at this, or at what its own program asks. */
static const double SURE_FEED = 5000;
/* A cut that is narrower than this, or than this share of the cutter, finishes a wall. */
static const double FINISHING_WIDTH = 0.6;
static const double FINISHING_SHARE = 0.07;
/* A wall this near to the cutter is one that a spring pass rubs. */
static const double WALL_GAP = 0.15;
/* Loads that are shorter than this hold few cells, and are judged with those before them. */
static const double STEADY_LENGTH = 1;
/* A feed is raised only by this factor or more, so that it does not flicker. */
static const double WORTH_RAISING = 1.15;

struct feeder {
    struct sink sink;
    struct load_sink loads;
    struct stroke_sink strokes;
    struct context *context;
    struct context quiet; /* the survey has told what there is to tell */
    const struct removal_plan *plan;
    struct watch *watch;
    struct sink *next;
    struct feed programmed;
    double written; /* the feed that the output holds */
    struct position here;
    /* Of the move in hand. */
    struct stroke stroke;
    size_t stroke_count;
    LIST(struct load) taken;
    stretch_list stretches;
    double recent_area;
    struct peak peak; /* at the new feeds */
};

static void take_load(struct load_sink *sink, const struct load *load) {
    struct feeder *feeder = OWNER_OF(sink, struct feeder, loads);
    LIST_APPEND(feeder->context->arena, &feeder->taken, *load);
}

static bool take_stroke(struct stroke_sink *sink, const struct stroke *stroke) {
    struct feeder *feeder = OWNER_OF(sink, struct feeder, strokes);
    feeder->stroke = *stroke;
    feeder->stroke_count++;
    return true;
}

static double rate_of(const struct feeder *feeder, long tool) {
    for (size_t i = 0; i < feeder->plan->rates.count; i++)
        if (feeder->plan->rates.items[i].tool == tool)
            return feeder->plan->rates.items[i].rate;
    return 0;
}

/* What the machine can do along this stroke. */
static double machine_limit(const struct feeder *feeder) {
    const struct stroke *stroke = &feeder->stroke;
    const struct machine_axis *axes = feeder->plan->watching.machine->axes;
    double limit = INFINITY;
    for (enum axis axis = AXIS_X; axis <= AXIS_Z; axis++) {
        bool is_in_plane = stroke_is_arc(stroke) && axis != plane_normal(stroke->plane);
        if (!is_in_plane && stroke->from.axis[axis] == stroke->to.axis[axis])
            continue;
        limit = fmin(limit, axes[axis].rapid > 0 ? axes[axis].rapid
                                                 : fmax(SURE_FEED, feeder->plan->highest_feed));
        if (is_in_plane && axes[axis].acceleration > 0)
            limit = fmin(limit,
                         60 * sqrt(axes[axis].acceleration * stroke_radius(stroke, &stroke->to)));
    }
    return fmax(limit, stroke->feed);
}

static bool finishes_wall(const struct feeder *feeder, const struct load *load) {
    double radius = load->tool->cutter.radius;
    if (load->volume > 0)
        return load->volume <
               load->length * load->depth * fmax(FINISHING_WIDTH, 2 * radius * FINISHING_SHARE);
    const struct field *field = watch_stock(feeder->watch)->field;
    vector aside = vector_unit(vector_left(vector_subtract(load->to, load->from)));
    for (int side = -1; side <= 1; side += 2) {
        vector at = vector_along(load->to, aside, side * (radius + WALL_GAP + field_cell(field)));
        if (field_has_material(field, vector_add(at, (vector){0, 0, WALL_GAP})))
            return true;
    }
    return false;
}

static double feed_for(struct feeder *feeder, const struct load *load) {
    double area = load->volume / load->length;
    feeder->recent_area += fmin(1, load->length / STEADY_LENGTH) * (area - feeder->recent_area);
    area = load->length < STEADY_LENGTH / 2 ? fmax(area, feeder->recent_area) : area;
    double rate = rate_of(feeder, load->tool->number);
    double fastest = area < SAME_PLACE           ? FASTEST_IN_AIR
                     : load->to.z < load->from.z ? 1
                                                 : FASTEST_IN_METAL;
    double feed = fmin(fastest * load->feed, machine_limit(feeder));
    return area < SAME_PLACE ? feed : fmin(feed, fmax(rate / area, SLOWEST * load->feed));
}

/* Near enough to the programmed feed it is that; else it has two digits. */
static double tidy(double feed, double programmed, double unit) {
    if (feed >= programmed * (1 - (WORTH_RAISING - 1) / 5) && feed < programmed * WORTH_RAISING)
        return programmed;
    double step = unit * pow(10, floor(log10(feed / unit)) - 1);
    return step * floor(feed / step);
}

static bool may_change(const struct feeder *feeder) {
    const struct stroke *stroke = &feeder->stroke;
    if (feeder->stroke_count != 1 || !feeder->taken.count || !stroke_cuts(stroke) ||
        stroke->motion == MOTION_THREAD || stroke->state.compensation != SIDE_ON ||
        feeder->programmed.mode != FEED_PER_MINUTE || !(stroke->feed > 0))
        return false;
    const struct tool_shape *tool = feeder->taken.items[0].tool;
    double fall = stroke->from.axis[AXIS_Z] - stroke->to.axis[AXIS_Z];
    return tool->roughs && 2 * fall < stroke_length(stroke) && stroke_length(stroke) > SAME_PLACE;
}

/* Leaves no stretches for a move that keeps its feed. */
static void plan_stretches(struct feeder *feeder) {
    stretch_list *stretches = &feeder->stretches;
    double programmed = feeder->stroke.feed;
    double along_wall = 0;
    double in_metal = 0;
    for (size_t i = 0; i < feeder->taken.count; i++) {
        const struct load *load = &feeder->taken.items[i];
        if (!(load->length > 0))
            continue;
        bool is_wall = finishes_wall(feeder, load);
        along_wall += is_wall ? load->length : 0;
        in_metal += !is_wall && load->volume > 0 ? load->length : 0;
        LIST_APPEND(feeder->context->arena, stretches,
                    (struct stretch){load->length, feed_for(feeder, load)});
    }
    if (along_wall > in_metal && 4 * along_wall > stroke_length(&feeder->stroke))
        stretches->count = 0;
    /* The feed is down before the load comes, and up only after it has gone. */
    double unit = feeder->plan->watching.program->inch ? MILLIMETRES_PER_INCH : 1;
    double before = INFINITY;
    for (size_t i = 0; i < stretches->count; i++) {
        double own = stretches->items[i].feed;
        double after = i + 1 < stretches->count ? stretches->items[i + 1].feed : INFINITY;
        stretches->items[i].feed = tidy(fmin(own, fmin(before, after)), programmed, unit);
        before = own;
    }
    stretches_join(feeder->context->arena, stretches);
}

static bool send_feed(struct feeder *feeder, const struct statement *move, double feed) {
    if (feed == feeder->written || feeder->programmed.mode != FEED_PER_MINUTE)
        return true;
    feeder->written = feed;
    return sink_take(feeder->next,
                     &(struct statement){.kind = STATEMENT_FEED,
                                         .origin = move->origin,
                                         .span = move->span,
                                         .feed = {FEED_PER_MINUTE, true, expr_number(feed)}});
}

/* Under a frame the strokes lie elsewhere than the words say, and the move stays whole. */
static bool can_split(const struct feeder *feeder, const struct move *move) {
    return position_distance(&feeder->here, &feeder->stroke.to) < SAME_PLACE &&
           !move->to.incremental && !move->corner && feeder->stroke.turns <= 1;
}

static bool send_stretches(struct feeder *feeder, const struct statement *statement) {
    const stretch_list *stretches = &feeder->stretches;
    double whole = 0;
    double slowest = INFINITY;
    for (size_t i = 0; i < stretches->count; i++) {
        whole += stretches->items[i].length;
        slowest = fmin(slowest, stretches->items[i].feed);
    }
    if (stretches->count == 1 || !can_split(feeder, &statement->move)) {
        feeder->stretches.count = 1;
        bool is_near = slowest >= feeder->written && slowest < WORTH_RAISING * feeder->written &&
                       slowest != feeder->stroke.feed;
        stretches->items[0] = (struct stretch){whole, is_near ? feeder->written : slowest};
        return send_feed(feeder, statement, stretches->items[0].feed) &&
               sink_take(feeder->next, statement);
    }
    struct stroke piece = feeder->stroke;
    unsigned given =
        statement->move.to.given | (stroke_is_arc(&piece) ? plane_axes(piece.plane) : 0);
    struct statement part = *statement;
    double done = 0;
    for (size_t i = 0; i < stretches->count; i++) {
        done += stretches->items[i].length;
        piece.to =
            i + 1 < stretches->count ? stroke_at(&feeder->stroke, done / whole) : feeder->stroke.to;
        piece.to.known = feeder->stroke.to.known;
        part.move = stroke_move(&piece, given);
        if (!send_feed(feeder, statement, stretches->items[i].feed) ||
            !sink_take(feeder->next, &part))
            return false;
        piece.from = piece.to;
        part.comment = NULL;
    }
    return true;
}

static void measure_peak(struct feeder *feeder) {
    const stretch_list *stretches = &feeder->stretches;
    struct post *post = feeder->plan->post;
    double done = 0;
    if (feeder->stroke_count && !stroke_cuts(&feeder->stroke))
        feeder->peak = (struct peak){0};
    for (size_t i = 0, k = 0; i < feeder->taken.count; i++) {
        struct load load = feeder->taken.items[i];
        while (k + 1 < stretches->count && done + load.length / 2 > stretches->items[k].length)
            done -= stretches->items[k++].length;
        load.feed = stretches->count ? stretches->items[k].feed : load.feed;
        done += load.length;
        post->peak_removal = fmax(post->peak_removal, peak_take(&feeder->peak, &load));
    }
}

static bool take(struct sink *sink, const struct statement *statement) {
    struct feeder *feeder = (struct feeder *)sink;
    feeder->stroke_count = feeder->taken.count = feeder->stretches.count = 0;
    if (!sink_take(watch_actions(feeder->watch), statement)) {
        context_merge(feeder->context, &feeder->quiet);
        return false;
    }
    watch_settle(feeder->watch);
    if (statement->kind == STATEMENT_FEED) {
        feeder->programmed.mode = statement->feed.mode;
        if (statement->feed.has_rate) {
            feeder->programmed.rate = statement->feed.rate;
            feeder->written = statement->feed.rate.number;
        }
    }
    bool is_move = statement->kind == STATEMENT_MOVE;
    if (is_move)
        position_advance(&feeder->here, &statement->move.to);
    if (is_move && !statement->skippable && may_change(feeder))
        plan_stretches(feeder);
    bool is_sent = feeder->stretches.count && send_stretches(feeder, statement);
    measure_peak(feeder);
    if (feeder->stretches.count)
        return is_sent;
    bool feeds = is_move ? statement->move.motion != MOTION_RAPID
                         : feeder->stroke_count > 0 && statement->kind != STATEMENT_HOME &&
                               statement->kind != STATEMENT_DWELL;
    return (!feeds || send_feed(feeder, statement, feeder->programmed.rate.number)) &&
           sink_take(feeder->next, statement);
}

static bool finish(struct sink *sink) {
    return sink_finish(((struct feeder *)sink)->next);
}

struct sink *removal_open(struct feed_source *source, struct context *context, struct sink *next) {
    const struct removal_plan *plan = OWNER_OF(source, struct removal_plan, source);
    struct feeder *feeder = NEW(context->arena, struct feeder);
    *feeder = (struct feeder){{take, finish, NULL},   {take_load}, {.take = take_stroke}, context,
                              context_aside(context), plan,        .next = next};
    struct watch_options watching = plan->watching;
    watching.loads = &feeder->loads;
    watching.ignores_slips = true;
    feeder->watch = watch_open(&feeder->quiet, &watching, &feeder->strokes);
    return &feeder->sink;
}
