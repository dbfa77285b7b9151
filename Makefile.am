AM_CPPFLAGS = -I$(srcdir)/src -Igenerated -I$(srcdir)/generated -D_POSIX_C_SOURCE=200809L \
	-DLOCALEDIR='"$(localedir)"'
AM_CFLAGS = -std=c11 -fno-math-errno -Wall -Wextra -Wconversion -Wshadow $(WERROR)
ARFLAGS = cr

bin_PROGRAMS = src/partc
src_partc_LDADD = libpartc.a libgenerated.a libpartc.a
noinst_LIBRARIES = libpartc.a libgenerated.a

src_partc_SOURCES = \
	src/cli/build.c \
	src/cli/calibrate.c \
	src/cli/check.c \
	src/cli/commands.c src/cli/commands.h \
	src/cli/console.c src/cli/console.h \
	src/cli/deliver.c src/cli/deliver.h \
	src/cli/dialects.c \
	src/cli/journal.c src/cli/journal.h \
	src/cli/lsp.c \
	src/cli/main.c \
	src/cli/options.c src/cli/options.h \
	src/cli/plot.c \
	src/cli/post.c \
	src/cli/probe.c \
	src/cli/run.c \
	src/cli/subject.c src/cli/subject.h \
	src/cli/table.c src/cli/table.h

libpartc_a_SOURCES = \
	src/back/apt/apt.c \
	src/back/apt/moves.c \
	src/back/apt/writer.h \
	src/back/blocks/action.c \
	src/back/blocks/arc.c \
	src/back/blocks/batch.c \
	src/back/blocks/cycle.c \
	src/back/blocks/edge.c \
	src/back/blocks/feed.c \
	src/back/blocks/flow.c \
	src/back/blocks/frame.c \
	src/back/blocks/held.h \
	src/back/blocks/hole.c \
	src/back/blocks/hole_modal.c \
	src/back/blocks/hole_other.c \
	src/back/blocks/move.c \
	src/back/blocks/origin.c \
	src/back/blocks/raw.c \
	src/back/blocks/restate.c \
	src/back/blocks/rough.c \
	src/back/blocks/spindle.c \
	src/back/blocks/tool.c \
	src/back/blocks/words.c \
	src/back/blocks/writer.h \
	src/back/gcode/block_numbers.c \
	src/back/gcode/numbers.c \
	src/back/gcode/print.c src/back/gcode/print.h \
	src/back/gcode/spell.c \
	src/back/gcode/spell_words.c \
	src/back/gcode/syntax.h \
	src/back/gcode/syntax_at.c \
	src/back/gcode/syntax_hash.c \
	src/back/gcode/syntax_o_word.c \
	src/back/gcode/syntax_r.c \
	src/back/gcode/text.c \
	src/back/listing.c src/back/listing.h \
	src/back/lower/allocate_variables.c \
	src/back/lower/common_subexpressions.c \
	src/back/lower/dead_code.c \
	src/back/lower/explain.c \
	src/back/lower/functions.c \
	src/back/lower/live_ranges.c src/back/lower/live_ranges.h \
	src/back/lower/lower.h \
	src/back/lower/lower_else.c \
	src/back/lower/lower_expressions.c \
	src/back/lower/lower_flow.c \
	src/back/lower/propagate.c \
	src/back/lower/shared_alarms.c \
	src/back/lower/split_expressions.c \
	src/back/lower/stages.c src/back/lower/stages.h \
	src/back/lower/subprograms.c \
	src/back/table/table.c src/back/table/table.h \
	src/back/write.c src/back/write.h \
	src/base/angle.h \
	src/base/arena.c src/base/arena.h \
	src/base/buffer.c src/base/buffer.h \
	src/base/bytes.c src/base/bytes.h \
	src/base/characters.h \
	src/base/context.c src/base/context.h \
	src/base/decimal.h \
	src/base/digits.h \
	src/base/embedded.h \
	src/base/encoding.c src/base/encoding.h \
	src/base/encoding_guess.c \
	src/base/float_lanes.h \
	src/base/hot.h \
	src/base/lanes.h \
	src/base/limit.c src/base/limit.h \
	src/base/lines.c src/base/lines.h \
	src/base/message.c src/base/message.h \
	src/base/number.c src/base/number.h \
	src/base/output.c src/base/output.h \
	src/base/path.c src/base/path.h \
	src/base/relay.c src/base/relay.h \
	src/base/source.c src/base/source.h \
	src/base/span.h \
	src/base/spelling.c src/base/spelling.h \
	src/base/thread.h \
	src/base/tolerance.h \
	src/base/typography.c src/base/typography.h \
	src/base/windows_iconv.c src/base/windows_iconv.h \
	src/control/block.h \
	src/control/codes.h \
	src/control/cycles/circle.c \
	src/control/cycles/cycle_moves.h \
	src/control/cycles/groove_moves.c \
	src/control/cycles/hole.c \
	src/control/cycles/hole_call.c src/control/cycles/hole_call.h \
	src/control/cycles/hole_moves.c src/control/cycles/hole_moves.h \
	src/control/cycles/lathe.c \
	src/control/cycles/maker.c src/control/cycles/maker.h \
	src/control/cycles/rough.c \
	src/control/cycles/slots.c src/control/cycles/slots.h \
	src/control/cycles/thread.c \
	src/control/cycles/thread_moves.c \
	src/control/decode.h \
	src/control/decoder/angle.c \
	src/control/decoder/arc.c \
	src/control/decoder/batch.c \
	src/control/decoder/constants.c \
	src/control/decoder/curves.c \
	src/control/decoder/decode.c \
	src/control/decoder/decoder.h \
	src/control/decoder/feed.c \
	src/control/decoder/frame.c \
	src/control/decoder/gather.c \
	src/control/decoder/keep.c \
	src/control/decoder/leftovers.c \
	src/control/decoder/memory.c \
	src/control/decoder/move.c \
	src/control/decoder/order.c \
	src/control/decoder/origin.c \
	src/control/decoder/position.c \
	src/control/decoder/skip.c \
	src/control/decoder/spindle.c \
	src/control/decoder/target.c \
	src/control/decoder/tool.c \
	src/control/decoder/values.c \
	src/control/dialect.h \
	src/control/dialect/check.c src/control/dialect/check.h \
	src/control/dialect/dialect.c \
	src/control/dialect/files.h \
	src/control/dialect/load.c \
	src/control/dialect/phrases.c src/control/dialect/phrases.h \
	src/control/dialect/settings.c src/control/dialect/settings.h \
	src/control/dialect/spellings.c src/control/dialect/spellings.h \
	src/control/dialect/templates.c src/control/dialect/templates.h \
	src/control/execution.h \
	src/control/expand.h \
	src/control/expander/corner.c \
	src/control/expander/expand.c \
	src/control/expander/expander.h \
	src/control/expander/frame.c \
	src/control/expander/hole.c \
	src/control/expander/parallel.c src/control/expander/parallel.h \
	src/control/expander/rough.c \
	src/control/expander/rough_passes.c \
	src/control/expander/rough_rules.c \
	src/control/expander/skips.c \
	src/control/family.c src/control/family.h \
	src/control/format.h \
	src/control/modal.c src/control/modal.h \
	src/control/sign.c src/control/sign.h \
	src/control/store.c src/control/store.h \
	src/control/system_variables.c src/control/system_variables.h \
	src/control/targets.c src/control/targets.h \
	src/control/template.c src/control/template.h \
	src/control/transform.c src/control/transform.h \
	src/geom/curve/bspline.c src/geom/curve/bspline.h \
	src/geom/curve/fit.c src/geom/curve/fit.h \
	src/geom/curve/fit_reach.c \
	src/geom/curve/fit_settle.c \
	src/geom/curve/graph.c src/geom/curve/graph.h \
	src/geom/curve/helix.c src/geom/curve/helix.h \
	src/geom/curve/interpolation.c src/geom/curve/interpolation.h \
	src/geom/curve/ruled.c src/geom/curve/ruled.h \
	src/geom/curve/skew_arc.c src/geom/curve/skew_arc.h \
	src/geom/curve/strip.c src/geom/curve/strip.h \
	src/geom/pose.h \
	src/geom/region/profile.c src/geom/region/profile.h \
	src/geom/solvers/cam.c src/geom/solvers/cam.h \
	src/geom/solvers/extremum.c src/geom/solvers/extremum.h \
	src/geom/solvers/flank.h \
	src/geom/solvers/flank_plan.c \
	src/geom/solvers/flank_position.c \
	src/geom/solvers/flank_survey.c src/geom/solvers/flank_survey.h \
	src/geom/solvers/flute.h \
	src/geom/solvers/flute_place.c \
	src/geom/solvers/flute_section.c \
	src/geom/solvers/sweep.c src/geom/solvers/sweep.h \
	src/geom/solvers/wheel.c src/geom/solvers/wheel.h \
	src/geom/squareness.c src/geom/squareness.h \
	src/geom/table.c src/geom/table.h \
	src/geom/turn.h \
	src/geom/vector.h \
	src/ir/action.h \
	src/ir/cycle.c src/ir/cycle.h \
	src/ir/emit.c src/ir/emit.h \
	src/ir/expr/algebra.c src/ir/expr/algebra.h \
	src/ir/expr/expr.h \
	src/ir/expr/fold.c \
	src/ir/expr/interval.c src/ir/expr/interval.h \
	src/ir/expr/linear.c src/ir/expr/linear.h \
	src/ir/expr/pair.h \
	src/ir/expr/polynomial.c src/ir/expr/polynomial.h \
	src/ir/expr/pool.c \
	src/ir/expr/solve.c src/ir/expr/solve.h \
	src/ir/expr/tape.c src/ir/expr/tape.h \
	src/ir/feed_law.c src/ir/feed_law.h \
	src/ir/flow.c src/ir/flow.h \
	src/ir/flute.h \
	src/ir/lathe.c src/ir/lathe.h \
	src/ir/line_heads.c src/ir/line_heads.h \
	src/ir/mill.h \
	src/ir/part.c src/ir/part.h \
	src/ir/path/batch.c src/ir/path/batch.h \
	src/ir/path/contour.c src/ir/path/contour.h \
	src/ir/path/course.c \
	src/ir/path/curve_trace.c src/ir/path/curve_trace.h \
	src/ir/path/position.h \
	src/ir/path/resolve.c \
	src/ir/path/stroke.c src/ir/path/stroke.h \
	src/ir/path/track.c src/ir/path/track.h \
	src/ir/path/tracker.c src/ir/path/tracker.h \
	src/ir/print.c src/ir/print.h \
	src/ir/program.c src/ir/program.h \
	src/ir/proof/cells.c src/ir/proof/cells.h \
	src/ir/proof/facts.c \
	src/ir/proof/formula.c src/ir/proof/formula.h \
	src/ir/proof/holds.h \
	src/ir/proof/question.c \
	src/ir/proof/search.c \
	src/ir/proof/smooth.c src/ir/proof/smooth.h \
	src/ir/proof/taylor.c src/ir/proof/taylor.h \
	src/ir/regression.c src/ir/regression.h \
	src/ir/scope.c src/ir/scope.h \
	src/ir/settings.c src/ir/settings.h \
	src/ir/setup.c src/ir/setup.h \
	src/ir/speed.h \
	src/ir/state.c src/ir/state.h \
	src/ir/statement.c src/ir/statement.h \
	src/ir/walk.c src/ir/walk.h \
	src/ir/wall.h \
	src/job/against.c src/job/against.h \
	src/job/build.c src/job/build.h \
	src/job/describe.c src/job/describe.h \
	src/job/diagnostics.c src/job/diagnostics.h \
	src/job/family.c src/job/family.h \
	src/job/input.c src/job/input.h \
	src/job/patch.c \
	src/job/post.c src/job/post.h \
	src/job/poster.h \
	src/job/probe.c src/job/probe.h \
	src/job/removal.h \
	src/job/removal/feeds.c \
	src/job/removal/plan.c src/job/removal/plan.h \
	src/job/removal/stretches.c \
	src/job/report.c src/job/report.h \
	src/job/sequences.c src/job/sequences.h \
	src/job/survey.c src/job/survey.h \
	src/job/sweep.c src/job/sweep.h \
	src/lsp/answers.c src/lsp/answers.h \
	src/lsp/check.c src/lsp/check.h \
	src/lsp/diagnostics.c \
	src/lsp/document.c src/lsp/document.h \
	src/lsp/names.c src/lsp/names.h \
	src/lsp/part_outline.c \
	src/lsp/part_site.c \
	src/lsp/phrase.c src/lsp/phrase.h \
	src/lsp/program.c src/lsp/program.h \
	src/lsp/program_site.c \
	src/lsp/server.c src/lsp/server.h \
	src/lsp/site.c src/lsp/site.h \
	src/lsp/view.c src/lsp/view.h \
	src/lsp/vocabulary.c src/lsp/vocabulary.h \
	src/lsp/wire.c src/lsp/wire.h \
	src/lsp/workspace.c src/lsp/workspace.h \
	src/machine/habits.h \
	src/machine/library/csv.c \
	src/machine/library/freecad.c \
	src/machine/library/fusion.c \
	src/machine/library/library.c src/machine/library/library.h \
	src/machine/library/linuxcnc.c \
	src/machine/library/reader.h \
	src/machine/machine.c src/machine/machine.h \
	src/machine/settings.c src/machine/settings.h \
	src/machine/tool.c src/machine/tool.h \
	src/machine/tool_list.c src/machine/tool_list.h \
	src/machine/tool_settings.c src/machine/tool_settings.h \
	src/machine/tool_text.c src/machine/tool_text.h \
	src/part/builder.h \
	src/part/common.c \
	src/part/contour/arc.c \
	src/part/contour/builtins.c \
	src/part/contour/certify.c src/part/contour/certify.h \
	src/part/contour/contour.h \
	src/part/contour/corner.c \
	src/part/contour/crossing.c \
	src/part/contour/emit.c \
	src/part/contour/kink.c \
	src/part/contour/offset.c src/part/contour/offset.h \
	src/part/contour/offset_check.c \
	src/part/contour/offset_join.c \
	src/part/contour/offset_plan.c \
	src/part/contour/offset_planner.h \
	src/part/contour/read.c \
	src/part/contour/reader.h \
	src/part/contour/segment.c src/part/contour/segment.h \
	src/part/contour/segment_operands.c \
	src/part/contour/spline.c \
	src/part/contour/stream.c src/part/contour/stream.h \
	src/part/evaluator/builtin.c \
	src/part/evaluator/cases.c \
	src/part/evaluator/certify.c \
	src/part/evaluator/defaults.c \
	src/part/evaluator/evaluate.c \
	src/part/evaluator/evaluation.h \
	src/part/evaluator/flow.c \
	src/part/evaluator/parameters.c \
	src/part/evaluator/questions.c \
	src/part/evaluator/requirements.c \
	src/part/evaluator/samples.c \
	src/part/evaluator/slips.c \
	src/part/evaluator/tools.c \
	src/part/evaluator/valuations.c \
	src/part/holes.c \
	src/part/lathe/blank.c \
	src/part/lathe/cycle.c \
	src/part/lathe/groove.c \
	src/part/lathe/lathe.c src/part/lathe/lathe.h \
	src/part/lathe/rough.c src/part/lathe/rough.h \
	src/part/lathe/rough_border.c \
	src/part/lathe/rough_cycle.c \
	src/part/lathe/rough_levels.c \
	src/part/lathe/rough_straight.c \
	src/part/lathe/thread.c \
	src/part/lathe/turn.c src/part/lathe/turn.h \
	src/part/lathe/turn_nose.c \
	src/part/lathe/turn_shape.c \
	src/part/mill/lead.c src/part/mill/lead.h \
	src/part/mill/mill.c \
	src/part/operations.c src/part/operations.h \
	src/part/path.c \
	src/part/read.c src/part/read.h \
	src/part/recognise.c src/part/recognise.h \
	src/part/setup.c src/part/setup.h \
	src/part/special/flute/flute.c src/part/special/flute/flute.h \
	src/part/special/flute/moves.c \
	src/part/special/helical/body.c \
	src/part/special/helical/cam.c \
	src/part/special/helical/groove.c \
	src/part/special/helical/helical.h \
	src/part/special/helical/moves.c \
	src/part/special/helical/notes.c \
	src/part/special/wall/rail.c src/part/special/wall/rail.h \
	src/part/special/wall/wall.c \
	src/part/stop.c \
	src/part/tooling.c src/part/tooling.h \
	src/pass/arc_circle.c src/pass/arc_circle.h \
	src/pass/convert.c src/pass/convert.h \
	src/pass/feed_steps.c \
	src/pass/fit_arcs.c \
	src/pass/guards.c \
	src/pass/inches.c \
	src/pass/kinematics/five_axis.c src/pass/kinematics/five_axis.h \
	src/pass/kinematics/kinematics.c \
	src/pass/kinematics/tilting.c src/pass/kinematics/tilting.h \
	src/pass/lag.c \
	src/pass/locations.c \
	src/pass/pass.h \
	src/pass/passes.c \
	src/pass/restart.c \
	src/pass/sequence/ahead.c \
	src/pass/sequence/follow.c \
	src/pass/sequence/loops.c \
	src/pass/sequence/replay.c \
	src/pass/sequence/resume.c \
	src/pass/sequence/retract.c \
	src/pass/sequence/sequence.c src/pass/sequence/sequence.h \
	src/pass/sequence/sequencer.h \
	src/pass/sequence/split.c \
	src/pass/square/arc.c \
	src/pass/square/batch.c \
	src/pass/square/macro.c \
	src/pass/square/square.c src/pass/square/square.h \
	src/pass/square/target.c \
	src/pass/step/arcs.c \
	src/pass/step/arrive.c \
	src/pass/step/certify.c src/pass/step/certify.h \
	src/pass/step/chords.c \
	src/pass/step/cut.c \
	src/pass/step/equal.c \
	src/pass/step/equal_loop.c \
	src/pass/step/loop.c \
	src/pass/step/plan.c \
	src/pass/step/rehearse.c \
	src/pass/step/step.c \
	src/pass/step/stepper.h \
	src/pass/step/survey.c \
	src/pass/step/trial_step.c src/pass/step/trial_step.h \
	src/pass/tool_list.c src/pass/tool_list.h \
	src/pass/unroll.c \
	src/pass/whole.c src/pass/whole.h \
	src/patch/batch.c \
	src/patch/edit.c \
	src/patch/formula.c src/patch/formula.h \
	src/patch/geometry.c \
	src/patch/macro.c src/patch/macro.h \
	src/patch/patch.c src/patch/patch.h \
	src/patch/patcher.h \
	src/patch/quote.c \
	src/patch/states.c \
	src/patch/style.c src/patch/style.h \
	src/patch/text.c src/patch/text.h \
	src/patch/words.c src/patch/words.h \
	src/plot/cage.c src/plot/cage.h \
	src/plot/chart.c src/plot/chart.h \
	src/plot/figure_charts.c \
	src/plot/figure_family.c \
	src/plot/figure_flute.c \
	src/plot/figure_helical.c \
	src/plot/figure_path.c \
	src/plot/figure_stock.c \
	src/plot/figure_wall.c \
	src/plot/figures.c src/plot/figures.h \
	src/plot/markup.c src/plot/markup.h \
	src/plot/page.c src/plot/page.h \
	src/plot/panel.c src/plot/panel.h \
	src/plot/picture.c src/plot/picture.h \
	src/plot/placing.c src/plot/placing.h \
	src/plot/plot.c src/plot/plot.h \
	src/plot/quantity.c src/plot/quantity.h \
	src/plot/range.h \
	src/plot/scale.c src/plot/scale.h \
	src/plot/scene.c src/plot/scene.h \
	src/plot/text_pane.c src/plot/text_pane.h \
	src/plot/toolpath.c src/plot/toolpath.h \
	src/plot/trail.c src/plot/trail.h \
	src/plot/view.c src/plot/view.h \
	src/read/apt/arcs.c \
	src/read/apt/cycles.c \
	src/read/apt/machine.c \
	src/read/apt/moves.c \
	src/read/apt/plain.c \
	src/read/apt/read.c src/read/apt/read.h \
	src/read/apt/reader.h \
	src/read/apt/record.c src/read/apt/record.h \
	src/read/apt/records.c \
	src/read/apt/survey.c \
	src/read/comments.c src/read/comments.h \
	src/read/format.c src/read/format.h \
	src/read/gcode/at_codes.c \
	src/read/gcode/batch.c \
	src/read/gcode/beside.c \
	src/read/gcode/blocks.c \
	src/read/gcode/calls.c \
	src/read/gcode/comment.h \
	src/read/gcode/declarations.c \
	src/read/gcode/evidence.c src/read/gcode/evidence.h \
	src/read/gcode/excerpt.c src/read/gcode/excerpt.h \
	src/read/gcode/expressions.c \
	src/read/gcode/faults.c \
	src/read/gcode/flow.c \
	src/read/gcode/keywords.c \
	src/read/gcode/lines.c \
	src/read/gcode/link.c \
	src/read/gcode/macros.c \
	src/read/gcode/o_words.c \
	src/read/gcode/plain.c \
	src/read/gcode/quiet.c src/read/gcode/quiet.h \
	src/read/gcode/read.c src/read/gcode/read.h \
	src/read/gcode/reader.h \
	src/read/gcode/recognise.c src/read/gcode/recognise.h \
	src/read/gcode/routines.c \
	src/read/gcode/scan.c src/read/gcode/scan.h \
	src/read/gcode/sections.c \
	src/read/gcode/state.h \
	src/read/gcode/symbols.c src/read/gcode/symbols.h \
	src/read/gcode/tokens.c \
	src/read/gcode/variables.c \
	src/read/stock_comments.c \
	src/read/table/read.c src/read/table/read.h \
	src/sim/aside.c src/sim/aside.h \
	src/sim/clock.c src/sim/clock.h \
	src/sim/execute.h \
	src/sim/executor/calls.c \
	src/sim/executor/execute.c \
	src/sim/executor/executor.h \
	src/sim/feed.c src/sim/feed.h \
	src/sim/motion.c src/sim/motion.h \
	src/sim/stock/compensation.c src/sim/stock/compensation.h \
	src/sim/stock/field.c src/sim/stock/field.h \
	src/sim/stock/grid.h \
	src/sim/stock/lathe.c src/sim/stock/lathe.h \
	src/sim/stock/swath.c \
	src/sim/stock/tool_shape.c src/sim/stock/tool_shape.h \
	src/sim/summary.c src/sim/summary.h \
	src/sim/travel.c \
	src/syntax/cells.c src/syntax/cells.h \
	src/syntax/json.c src/syntax/json.h \
	src/syntax/operator.c src/syntax/operator.h \
	src/syntax/parser.h \
	src/syntax/points.c src/syntax/points.h \
	src/syntax/slips.c \
	src/syntax/tokens.c \
	src/syntax/tree.c src/syntax/tree.h \
	src/translate/actions.c \
	src/translate/calls.c \
	src/translate/choices.c \
	src/translate/cycles.c \
	src/translate/fixed.c \
	src/translate/link.c \
	src/translate/linker.h \
	src/translate/locals.c \
	src/translate/references.c \
	src/translate/states.c \
	src/translate/stretches.c \
	src/translate/structure.c \
	src/translate/translate.c src/translate/translate.h \
	src/translate/translator.h \
	src/translate/values.c \
	src/verify/crash/check.h \
	src/verify/crash/clamps.c src/verify/crash/clamps.h \
	src/verify/crash/compare.c \
	src/verify/crash/crash.c src/verify/crash/crash.h \
	src/verify/crash/findings.c \
	src/verify/crash/lathe.c \
	src/verify/crash/mill.c \
	src/verify/crash/peak.c src/verify/crash/peak.h \
	src/verify/crash/slips.h \
	src/verify/crash/slips_feeds.c \
	src/verify/crash/slips_offsets.c \
	src/verify/crash/slips_state.h \
	src/verify/crash/watch.c src/verify/crash/watch.h \
	src/verify/part/checks.c src/verify/part/checks.h \
	src/verify/part/crashes.c \
	src/verify/part/fidelity.c src/verify/part/fidelity.h \
	src/verify/part/fidelity_cycles.c \
	src/verify/part/fidelity_holes.c \
	src/verify/part/fidelity_path.c \
	src/verify/part/flute.c \
	src/verify/part/helical.c \
	src/verify/part/leads.c \
	src/verify/part/load.h \
	src/verify/part/mill.c \
	src/verify/part/restart.c src/verify/part/restart.h \
	src/verify/part/self_check.c src/verify/part/self_check.h \
	src/verify/part/stock.c \
	src/verify/part/trial.c src/verify/part/trial.h \
	src/verify/part/trial_fill.c src/verify/part/trial_fill.h \
	src/verify/part/turn.c \
	src/verify/part/wall.c \
	src/verify/pose.c src/verify/pose.h \
	src/verify/post/compare.c src/verify/post/compare.h \
	src/verify/post/compare_batch.c \
	src/verify/post/compare_state.c \
	src/verify/post/comparison.h \
	src/verify/post/pose_watch.c src/verify/post/pose_watch.h \
	src/verify/post/read_back.c src/verify/post/read_back.h \
	src/verify/post/tracer.c src/verify/post/tracer.h

# Generated code: scanners, parsers, and the dialect files and translations as tables.

LANGUAGES = zh_CN
TRANSLATIONS = $(LANGUAGES:%=po/%.po)

GRAMMARS = \
	grammar/apt.l \
	grammar/apt.y \
	grammar/nc.l \
	grammar/nc.y \
	grammar/part.l \
	grammar/part.y

DIALECTS = \
	dialects/apt.dialect \
	dialects/fanuc.dialect \
	dialects/hnc.dialect \
	dialects/hnc21.dialect \
	dialects/linuxcnc.dialect \
	dialects/siemens810.dialect \
	dialects/siemens810m.dialect \
	dialects/skl3.dialect

ASSETS = src/plot/assets/page.css src/plot/assets/picture.css src/plot/assets/viewer.js

PARSERS = \
	generated/apt_parser.c generated/apt_parser.h \
	generated/nc_parser.c generated/nc_parser.h \
	generated/part_parser.c generated/part_parser.h

SCANNERS = \
	generated/apt_scanner.c \
	generated/nc_scanner.c \
	generated/part_scanner.c

libgenerated_a_SOURCES = $(PARSERS) $(SCANNERS)
nodist_libgenerated_a_SOURCES = generated/asset_files.c generated/catalogues.c \
	generated/dialect_files.c
libgenerated_a_CFLAGS = -std=c11
BUILT_SOURCES = $(PARSERS) $(SCANNERS)
CLEANFILES = $(nodist_libgenerated_a_SOURCES) partc.1 po/*.mo
MAINTAINERCLEANFILES = $(PARSERS) $(SCANNERS)

generated/%_parser.c generated/%_parser.h: grammar/%.y
	$(AM_V_GEN)$(MKDIR_P) generated && \
	$(BISON) -Wall -Werror --header=generated/$*_parser.h -o generated/$*_parser.c $<

generated/%_scanner.c: grammar/%.l
	$(AM_V_GEN)$(MKDIR_P) generated && $(FLEX) -o $@ $<

generated/asset_files.c: scripts/embed-files $(ASSETS)
generated/catalogues.c: scripts/embed-catalogues $(TRANSLATIONS)
generated/dialect_files.c: scripts/embed-files $(DIALECTS)
$(nodist_libgenerated_a_SOURCES):
	$(AM_V_GEN)$(MKDIR_P) generated && $(SHELL) $^ > $@.new && mv $@.new $@

# Unit tests. scripts/test runs them, with the tests of the whole program.

LDADD = $(src_partc_LDADD) -lcmocka
check_PROGRAMS = \
	tests/unit/expr_test \
	tests/unit/flank_test \
	tests/unit/flute_test \
	tests/unit/machine_test \
	tests/unit/output_test \
	tests/unit/plain_test \
	tests/unit/points_test \
	tests/unit/profile_test \
	tests/unit/proof_test \
	tests/unit/read_back_test \
	tests/unit/self_check_test \
	tests/unit/source_test \
	tests/unit/stock_test \
	tests/unit/syntax_test

TESTS = $(check_PROGRAMS)

.PHONY: bench
bench: src/partc$(EXEEXT)
	status=0; for script in bench bench-stock; do \
		python3 $(srcdir)/scripts/$$script src/partc$(EXEEXT) || status=1; done; exit $$status

# What is installed besides the program.

dialectdir = $(pkgdatadir)/dialects
dist_dialect_DATA = $(DIALECTS)

completiondir = $(datadir)/bash-completion/completions
dist_completion_DATA = packaging/bash-completion/partc

# The manual page is made from the program's own help.
if NATIVE
man1_MANS = partc.1
endif
partc.1: scripts/make-manual src/partc$(EXEEXT)
	$(AM_V_GEN)$(SHELL) $^ > $@.new && mv $@.new $@

if CATALOGUES
noinst_DATA = $(TRANSLATIONS:.po=.mo)
endif
po/%.mo: po/%.po
	$(AM_V_GEN)$(MKDIR_P) po && $(MSGFMT) --check-format -o $@ $<

# The variable $$1 is a file, and $$2 the place where it is installed.
each_data_file = \
	for file in $$(cd $(srcdir) && find samples editors/vim editors/freecad -type f ! -name '*.pyc'); do \
		set -- "$(srcdir)/$$file" "$(DESTDIR)$(pkgdatadir)/$$file"; $(1) || exit; done; \
	for file in $$(cd $(srcdir) && find README*.md docs -type f); do \
		set -- "$(srcdir)/$$file" "$(DESTDIR)$(docdir)/$$file"; $(1) || exit; done; \
	for file in $(noinst_DATA:po/%.mo=%); do \
		set -- "po/$$file.mo" "$(DESTDIR)$(localedir)/$$file/LC_MESSAGES/partc.mo"; $(1) || exit; done

install-data-local: $(noinst_DATA)
	@$(call each_data_file,$(MKDIR_P) "$${2%/*}" && $(INSTALL_DATA) "$$1" "$$2")

uninstall-local:
	@$(call each_data_file,rm -f "$$2")

# Windows: names of files in UTF-8, and as much stack as other systems give. MinGW's own isnan
# draws a warning.

if WINDOWS
src_partc_LDADD += packaging/windows.o
AM_CFLAGS += -Wno-float-conversion
src_partc_LDFLAGS = -Wl,--stack,8388608
CLEANFILES += packaging/windows.o
endif
packaging/windows.o: packaging/windows.manifest
	$(AM_V_GEN)$(MKDIR_P) packaging && echo '1 24 "$<"' | $(WINDRES) -o $@

# The tarball.

EXTRA_DIST = $(ASSETS) $(GRAMMARS) $(TRANSLATIONS) $(srcdir)/README*.md LICENSE setup.cfg \
	.clang-format .clang-tidy docs packaging samples scripts tests editors/freecad editors/vim \
	$(addprefix editors/vscode/,.npmrc .vscodeignore README.md eslint.config.mjs languages \
		package.json src syntaxes test tsconfig.json tsconfig.page.json)

dist-hook:
	chmod -R u+w $(distdir)
	find $(distdir) \( -name '*.o' -o -name '*_test' -o -name '*.log' -o -name '*.trs' \
		-o -name .deps -o -name .dirstamp -o -name __pycache__ \) \
		-prune -exec rm -rf {} +
