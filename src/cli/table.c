#include "cli/table.h"

#include <string.h>
#include <sys/stat.h>

#include "base/source.h"
#include "cli/console.h"
#include "cli/deliver.h"
#include "cli/journal.h"
#include "control/dialect.h"
#include "job/family.h"
#include "job/report.h"

struct table_job {
    struct context *context;
    const struct options *options;
    const struct source *source;
    const struct build_options *building;
    struct part_family family;
    LIST(struct operation *) operations;
    size_t rows, written;
};

/* A failure shows when the file is opened. */
static void make_folders(struct arena *arena, const char *path) {
    for (const char *slash = path; (slash = strpbrk(slash + 1, "/\\"));) {
        const char *folder = arena_copy_text(arena, path, (size_t)(slash - path));
#ifdef _WIN32
        mkdir(folder);
#else
        mkdir(folder, S_IRWXU | S_IRWXG | S_IRWXO);
#endif
    }
}

static void keep_operations(struct table_job *job, const struct part *part, const char *path) {
    struct arena *arena = job->context->arena;
    for (size_t i = 0; job->options->report && i < part->operations.count; i++) {
        struct operation *kept = report_copy(arena, part->operations.items[i]);
        operation_measure(arena, kept,
                          (struct measurement){"output", 0, arena_format(arena, "%s", path)});
        LIST_APPEND(arena, &job->operations, kept);
    }
}

static bool build_row(struct table_job *job, struct context *context, const struct row *row) {
    struct build_options building = *job->building;
    if (!family_apply(context, &job->family, row, &building))
        return false;
    const char *path = family_path(context->arena, &job->family, row, job->options->output);
    const struct build *build = build_part(context, job->source, &building);
    if (!build || !journal_spares(context, "-o", path) || !journal_allows_output(context))
        return false;
    make_folders(context->arena, path);
    struct options own = *job->options;
    own.output = path;
    if (!deliver_programs(context, &own, build->dialect, &build->text, 1, &(size_t){0}))
        return false;
    keep_operations(job, build->part, path);
    return true;
}

static void take_row(struct table_job *job, const struct row *row) {
    struct context branch = context_branch(job->context);
    bool is_written = build_row(job, &branch, row);
    if (!is_written)
        diagnose_error(&branch, row->span, "no program is written for this row");
    else if (branch.diagnostics.count)
        diagnose_note(&branch, row->span, "that was said of this row");
    console_print_diagnostics(&branch);
    job->rows++;
    job->written += is_written;
    job->context->error_count += branch.error_count;
    job->context->system_fault |= branch.system_fault;
    context_discard(&branch);
}

void build_table(struct context *context, const struct options *options,
                 const struct source *source, const struct build_options *building) {
    struct table_job job = {context, options, source, .building = building};
    if (building->machine->habits.splits) {
        diagnose_system_fault(
            context, NOWHERE,
            "--table writes one program for each row, so it cannot go with split = tool");
        return;
    }
    const struct source *table = source_load(context, options->table, NOWHERE);
    struct part_outline outline = part_read_outline(
        context, source,
        &(struct part_options){building->machine, building->dialect,
                               .resolution = dialect_resolution(building->dialect)});
    if (!table || !family_open(context, table, &outline, options->output, &job.family))
        return;
    console_print_diagnostics(context);
    for (struct row row; family_next(&job.family, &row) &&
                         within_limit(context, row.span, LIMIT_POINTS, job.rows + 1);)
        take_row(&job, &row);
    if (job.rows == 0)
        diagnose_error(context, NOWHERE, "%s has no rows below its header", table->name);
    if (options->report)
        journal_report(context, job.operations.items, job.operations.count);
    if (!options->quiet && job.rows)
        fprintf(stderr, _("%s: %lu of %lu programs written for %s\n"), table->name,
                (unsigned long)job.written, (unsigned long)job.rows, building->dialect->name);
}
