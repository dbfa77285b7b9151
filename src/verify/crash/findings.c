/* The words for each finding. */
#include "base/number.h"
#include "verify/crash/check.h"

/* Past these, a program is so wrong that more would say nothing. */
enum { MOST_FINDINGS = 100 };

/* Each text takes a length, a place, and the values for which it happens. */
static const struct {
    bool is_certain;
    const char *text;
} finding_table[FINDING_KIND_COUNT] = {
    [FOUND_RAPID] = {true, N_("a rapid goes through the stock, %s deep near %s%s; feed there, or "
                              "go round")},
    [FOUND_SHANK] = {true, N_("this cut is %s deeper than the flutes near %s%s, so the shank rubs; "
                              "take a longer tool, or cut in steps")},
    [FOUND_HOLDER] = {true, N_("the holder goes %s into the stock near %s%s; let the tool stick "
                               "out further")},
    [FOUND_INSERT_BACK] = {true, N_("the back of the insert rubs %s deep near %s%s; take a more "
                                    "pointed tool, or a grooving blade")},
    [FOUND_CHUCK] = {true, N_("the tool goes %s into the chuck near %s%s; check Z, or let the bar "
                              "stand out further")},
    [FOUND_TAILSTOCK] = {true, N_("the tool goes %s into the tailstock near %s%s; keep it further "
                                  "from the axis there")},
    [FOUND_CLAMP] = {true, N_("the tool or its holder goes %s into a clamp near %s%s; go over it "
                              "higher, or move the clamp")},
    [FOUND_BELOW_STOCK] = {true, N_("the cut goes %s below the stock near %s%s, into the vice or "
                                    "the table; check the depth")},
    [FOUND_SIDEWAYS] = {true, N_("a drill or tap moves sideways, %s deep in the stock near %s%s; "
                                 "take it out of the hole first")},
    [FOUND_NO_HOLE] = {true, N_("the tap meets solid metal, %s deep near %s%s; drill there first, "
                                "and deep enough")},
    [FOUND_CLOSE_CHANGE] = {false, N_("the tool is changed only %s from the stock, at %s%s; go "
                                      "home first, since the next tool may be longer")},
    [FOUND_GOUGE] = {true, N_("the program gouges the part, %s deep near %s%s")},
    [FOUND_UNCUT] = {true, N_("the program leaves material uncut, %s thick near %s%s")},
};

static void add_length(struct buffer *text, const struct crash_options *options, double length) {
    number_append(text, options->inch ? length / MILLIMETRES_PER_INCH : length,
                  options->inch ? 3 : 2, NUMBER_SHORT);
}

static const char *place_text(const struct crash_check *check, vector place) {
    bool is_lathe = check->options->kind == MACHINE_LATHE;
    struct buffer text = {.arena = check->context->arena};
    buffer_add(&text, "X");
    add_length(&text, check->options, is_lathe ? 2 * place.x : place.x);
    if (!is_lathe) {
        buffer_add(&text, " Y");
        add_length(&text, check->options, place.y);
    }
    buffer_add(&text, " Z");
    add_length(&text, check->options, place.z);
    return buffer_text(&text);
}

void crash_report(struct crash_check *check, struct finding finding) {
    const struct crash_options *options = check->options;
    for (size_t i = 0; i < check->stock.findings.count; i++) {
        const struct finding *told = &check->stock.findings.items[i];
        if (i + 1 == MOST_FINDINGS ||
            (told->kind == finding.kind && told->span.line == finding.span.line &&
             told->span.source == finding.span.source && finding.kind < FOUND_GOUGE))
            return;
    }
    struct buffer depth = {.arena = check->context->arena};
    add_length(&depth, options, finding.depth);
    buffer_add(&depth, options->inch ? " in" : " mm");
    const char *message = arena_format(check->context->arena, _(finding_table[finding.kind].text),
                                       buffer_text(&depth), place_text(check, finding.place),
                                       options->when ? options->when : "");
    finding.text = message;
    LIST_APPEND(check->arena, &check->stock.findings, finding);
    if (finding.kind >= FOUND_GOUGE || (options->is_part && finding_table[finding.kind].is_certain))
        diagnose_error(check->context, finding.span, "%s", message);
    else if (check->pause_line)
        diagnose_note(check->context, finding.span,
                      "unless the work or its zero is moved at the stop on line %u, %s",
                      (unsigned)check->pause_line, message);
    else
        diagnose_warning(check->context, finding.span, "%s", message);
}

void crash_want_size(struct crash_check *check, struct span span) {
    check->stock.is_whole = false;
    for (size_t i = 0; i < check->unsized_tools.count; i++)
        if (i + 1 == MOST_FINDINGS || check->unsized_tools.items[i] == check->tool.number)
            return;
    LIST_APPEND(check->arena, &check->unsized_tools, check->tool.number);
    if (check->options->when && *check->options->when)
        return;
    if (check->options->is_part)
        diagnose_note(check->context, span,
                      "the size of tool %ld is not known, so only its tip is checked against the "
                      "stock; give it in a 'tool' line",
                      check->tool.number);
    else
        diagnose_note(check->context, span,
                      "the size of tool %ld is not known, so only its tip is checked against the "
                      "stock; give it with --tools FILE, or in the machine file",
                      check->tool.number);
}
