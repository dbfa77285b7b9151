/* A file may give its cycles' templates, or only name their form, as in `threading = one_block`,
 * and so borrow those of the built-in control that has it. */
#include "control/dialect/templates.h"

#define FORM(name, form, help)                                                                     \
    { name, CYCLE_##form, SETTING_TEXT, 0, NULL, help, 0 }

const struct setting_row template_rows[] = {
    FORM("turning_pass", TURNING_PASS, N_("one pass along Z, and the way back")),
    FORM("facing_pass", FACING_PASS, N_("one pass along X, and the way back")),
    FORM("thread_pass", THREAD_PASS, N_("one pass of a thread, and the way back")),
    FORM("box_thread", BOX_THREAD, N_("a thread whose passes each return to the start")),
    FORM("line_thread", LINE_THREAD, N_("a thread that is measured from where the tool stands")),
    FORM("counted_thread", COUNTED_THREAD, N_("a thread given by its ends and a count of passes")),
    FORM("groove", GROOVE, N_("pecks along X, in steps along Z")),
    FORM("face_groove", FACE_GROOVE, N_("pecks along Z, in steps along X")),
    FORM("shaped_groove", SHAPED_GROOVE, N_("a groove given by its shape")),
    FORM("rough_turning", ROUGH_TURNING, N_("roughing along Z")),
    FORM("rough_facing", ROUGH_FACING, N_("roughing along X")),
    FORM("rough_pattern", ROUGH_PATTERN, N_("roughing that repeats the contour")),
    FORM("finish", FINISH, N_("finishing cut along a roughed contour")),
    FORM("rough_hollows", ROUGH_HOLLOWS, N_("roughing along Z, for a contour with hollows")),
    FORM("rough_contour", ROUGH_CONTOUR, N_("roughing and finishing of the box round a contour")),
    {0}};

static void drop_forms(struct dialect_variant *variant, enum cycle_form first,
                       enum cycle_form last) {
    size_t kept = 0;
    for (size_t i = 0; i < variant->templates.count; i++)
        if (variant->templates.items[i].form < first || variant->templates.items[i].form > last)
            variant->templates.items[kept++] = variant->templates.items[i];
    variant->templates.count = kept;
}

bool templates_set(struct context *context, struct dialect_variant *variant,
                   const struct setting *settings, bool written) {
    for (size_t i = 0; template_rows[i].name; i++) {
        struct template template = {.form = (enum cycle_form)template_rows[i].offset,
                                    .written = written};
        if (!settings[i].given)
            continue;
        if (*settings[i].text &&
            !template_parse(context, settings[i].span, settings[i].text, &template))
            return false;
        /* What is no longer written is still understood. */
        for (size_t k = 0; !*settings[i].text && k < variant->templates.count; k++)
            variant->templates.items[k].written &=
                variant->templates.items[k].form != template.form;
        if (!*settings[i].text)
            continue;
        if (written)
            drop_forms(variant, template.form, template.form);
        LIST_APPEND(context->arena, &variant->templates, template);
    }
    return true;
}

void templates_follow_forms(struct dialect_variant *variant, const struct dialect_cycles *before) {
    if (variant->cycles.threading != before->threading)
        drop_forms(variant, CYCLE_TURNING_PASS, CYCLE_LINE_THREAD);
    if (variant->cycles.roughing != before->roughing) {
        drop_forms(variant, CYCLE_ROUGH_TURNING, CYCLE_ROUGH_CONTOUR);
        variant->cycles.hollows = HOLLOWS_UNKNOWN;
    }
}

static bool lacks(const struct dialect_variant *variant, enum meaning meaning) {
    for (size_t i = 0; i < variant->templates.count; i++)
        if (template_meaning(variant->templates.items[i].form) == meaning)
            return false;
    /* That form has a reader of its own. */
    if (meaning_takes_contour(meaning) && variant->cycles.roughing == ROUGH_SUBROUTINE)
        return false;
    for (size_t i = 0; i < variant->codes.count; i++)
        if (variant->codes.items[i].meaning == meaning)
            return true;
    return false;
}

bool templates_are_lacking(const struct dialect_variant *variant) {
    for (enum cycle_form form = 0; form < CYCLE_FORM_COUNT; form++)
        if (lacks(variant, template_meaning(form)))
            return true;
    return false;
}

/* A file that names no templates has never asked for more than G71 and its kin to be written. */
void templates_borrow(struct arena *arena, struct dialect_variant *variant,
                      const struct dialect_variant *lender) {
    const struct dialect_variant before = *variant;
    enum rough_form roughing =
        variant->cycles.roughing ? variant->cycles.roughing : ROUGH_TWO_BLOCKS;
    for (size_t i = 0; i < lender->templates.count; i++) {
        struct template template = lender->templates.items[i];
        bool roughs = template.form >= CYCLE_ROUGH_TURNING;
        bool suits =
            roughs ? lender->cycles.roughing == roughing
                   : !template.is_call && (template.form >= CYCLE_GROOVE ||
                                           lender->cycles.threading == variant->cycles.threading ||
                                           (cycle_is_pass(template.form) &&
                                            variant->cycles.threading == THREADING_DRIVE_LINE));
        template.written &= roughs &&template.form <= CYCLE_FINISH && variant->cycles.roughing;
        if (suits && lacks(&before, template_meaning(template.form)))
            LIST_APPEND(arena, &variant->templates, template);
    }
}
