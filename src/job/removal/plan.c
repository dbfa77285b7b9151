/* Finds the rate that each tool is proven to take. That is its peak in the program as it stands, or
 * a little less where the peak is rare, as when the cutter is buried in a corner. */
#include "job/removal/plan.h"

#include "verify/crash/peak.h"

/* The rate below which this share of the volume is removed is the usual one. */
static const double USUAL_SHARE = 0.85;
static const double LEAST_SHARE_OF_PEAK = 0.8;
/* Rates are counted in classes that each reach 2 % higher than the one before. */
static const double CLASS_WIDTH = 0.02;
enum { CLASS_COUNT = 1024, MOST_TOOLS = 1000 };

struct tool_loads {
    long tool;
    double peak, volume;
    double *volumes; /* by class */
};

struct surveyor {
    struct load_sink sink;
    struct arena *arena;
    struct peak peak;
    LIST(struct tool_loads) tools;
    double highest_feed;
    vector at;
};

static struct tool_loads *loads_of(struct surveyor *surveyor, long tool) {
    for (size_t i = surveyor->tools.count; i-- > 0;)
        if (surveyor->tools.items[i].tool == tool)
            return &surveyor->tools.items[i];
    if (surveyor->tools.count == MOST_TOOLS)
        return NULL;
    LIST_APPEND(
        surveyor->arena, &surveyor->tools,
        (struct tool_loads){tool, .volumes = NEW_ARRAY(surveyor->arena, double, CLASS_COUNT)});
    return &LIST_LAST(&surveyor->tools);
}

static void take_load(struct load_sink *sink, const struct load *load) {
    struct surveyor *surveyor = (struct surveyor *)sink;
    if (vector_distance(surveyor->at, load->from) > SAME_PLACE)
        surveyor->peak = (struct peak){0};
    surveyor->at = load->to;
    surveyor->highest_feed = fmax(surveyor->highest_feed, load->feed);
    double rate = peak_take(&surveyor->peak, load);
    struct tool_loads *loads = loads_of(surveyor, load->tool->number);
    if (!loads || !(rate > 1))
        return;
    loads->peak = fmax(loads->peak, rate);
    loads->volume += load->volume;
    loads->volumes[(size_t)fmin(log(rate) / CLASS_WIDTH, CLASS_COUNT - 1)] += load->volume;
}

static double rate_for(const struct tool_loads *loads) {
    size_t classes = 0;
    for (double sum = 0; classes < CLASS_COUNT && sum < USUAL_SHARE * loads->volume; classes++)
        sum += loads->volumes[classes];
    return fmin(loads->peak,
                fmax(exp((double)classes * CLASS_WIDTH), LEAST_SHARE_OF_PEAK * loads->peak));
}

struct feed_source *removal_plan(struct input *input, const struct machine *machine,
                                 struct post *post) {
    struct context *context = input->context;
    struct surveyor surveyor = {{take_load}, .arena = context->arena};
    struct removal_plan *plan = NEW(context->arena, struct removal_plan);
    plan->watching =
        (struct watch_options){input->program, input->dialect, machine, .loads = &surveyor.sink};
    struct watch *watch = watch_open(context, &plan->watching, NULL);
    if (!input_run(input, false, watch_actions(watch)))
        return NULL;
    const struct cut_stock *stock = watch_stock(watch);
    if (!stock || !stock->field) {
        diagnose_system_fault(context, NOWHERE,
                              "feeds by removal are for a mill whose stock is known; give it, as "
                              "in --stock x=0..100,y=0..60,z=-20..0");
        return NULL;
    }
    if (!stock->is_whole) {
        diagnose_error(context, NOWHERE,
                       "not all of the program's cuts could be followed, so air cannot be told "
                       "from metal; give each tool's diameter with --tools FILE");
        return NULL;
    }
    for (size_t i = 0; i < surveyor.tools.count; i++)
        LIST_APPEND(
            context->arena, &plan->rates,
            (struct tool_rate){surveyor.tools.items[i].tool, rate_for(&surveyor.tools.items[i])});
    plan->highest_feed = surveyor.highest_feed;
    plan->watching.loads = NULL;
    plan->source.open = removal_open;
    plan->post = post;
    post->has_removal = true;
    post->removed_volume = stock->removed_volume;
    return &plan->source;
}
