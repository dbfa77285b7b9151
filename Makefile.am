AM_CPPFLAGS = -I$(srcdir)/src -Igenerated -I$(srcdir)/generated -D_POSIX_C_SOURCE=200809L \
	-DLOCALEDIR='"$(localedir)"'
AM_CFLAGS = -std=c11 -Wall -Wextra -Wconversion -Wshadow $(WERROR)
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
	src/cli/lsp.c \
	src/cli/main.c \
	src/cli/options.c src/cli/options.h \
	src/cli/plot.c \
	src/cli/post.c \
	src/cli/probe.c \
	src/cli/run.c \
	src/cli/subject.c src/cli/subject.h

libpartc_a_SOURCES = \
	src/back/apt/apt.c src/back/apt/apt.h \
	src/back/apt/moves.c \
	src/back/apt/writer.h \
	src/back/blocks/action.c \
	src/back/blocks/arc.c \
	src/back/blocks/feed.c \
	src/back/blocks/flow.c \
	src/back/blocks/frame.c \
	src/back/blocks/hole.c \
	src/back/blocks/hole_modal.c \
	src/back/blocks/move.c \
	src/back/blocks/origin.c \
	src/back/blocks/raw.c \
	src/back/blocks/rough.c \
	src/back/blocks/spindle.c \
	src/back/blocks/state.c src/back/blocks/state.h \
	src/back/blocks/streak.c \
	src/back/blocks/tool.c \
	src/back/blocks/words.c \
	src/back/blocks/writer.h \
	src/back/print/print.c src/back/print/print.h \
	src/back/print/spell.c \
	src/back/print/spell_words.c \
	src/back/print/syntax.h \
	src/back/print/syntax_at.c \
	src/back/print/syntax_hash.c \
	src/back/print/syntax_o_word.c \
	src/back/print/syntax_r.c \
	src/back/print/text.c \
	src/back/stages/functions.c \
	src/back/stages/lifetime.c src/back/stages/lifetime.h \
	src/back/stages/lower.c src/back/stages/lower.h \
	src/back/stages/lower_else.c \
	src/back/stages/lower_flow.c \
	src/back/stages/place.c \
	src/back/stages/prune.c \
	src/back/stages/share.c \
	src/back/stages/split.c \
	src/back/stages/stages.c src/back/stages/stages.h \
	src/back/step.c src/back/step.h \
	src/back/table.c src/back/table.h \
	src/back/write.c src/back/write.h \
	src/base/angle.h \
	src/base/arena.c src/base/arena.h \
	src/base/buffer.c src/base/buffer.h \
	src/base/bytes.c src/base/bytes.h \
	src/base/characters.h \
	src/base/context.c src/base/context.h \
	src/base/digits.h \
	src/base/embedded.h \
	src/base/encoding.c src/base/encoding.h \
	src/base/encoding_guess.c \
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
	src/base/typography.c src/base/typography.h \
	src/base/windows_iconv.c src/base/windows_iconv.h \
	src/control/arc_shape.c src/control/arc_shape.h \
	src/control/block.h \
	src/control/codes.h \
	src/control/decode.h \
	src/control/decoder/angle.c \
	src/control/decoder/arc.c \
	src/control/decoder/constants.c \
	src/control/decoder/curves.c \
	src/control/decoder/decode.c \
	src/control/decoder/decoder.h \
	src/control/decoder/drive_line.c \
	src/control/decoder/feed.c \
	src/control/decoder/frame.c \
	src/control/decoder/gather.c \
	src/control/decoder/groove.c \
	src/control/decoder/hole.c \
	src/control/decoder/hole_call.c \
	src/control/decoder/keep.c \
	src/control/decoder/lathe_pass.c \
	src/control/decoder/leftovers.c \
	src/control/decoder/memory.c \
	src/control/decoder/move.c \
	src/control/decoder/order.c \
	src/control/decoder/origin.c \
	src/control/decoder/position.c \
	src/control/decoder/rough.c \
	src/control/decoder/skip.c \
	src/control/decoder/target.c \
	src/control/decoder/thread.c \
	src/control/decoder/tool.c \
	src/control/decoder/values.c \
	src/control/dialect.h \
	src/control/dialect/dialect.c \
	src/control/dialect/files.h \
	src/control/dialect/load.c \
	src/control/dialect/settings.c src/control/dialect/settings.h \
	src/control/dialect/spellings.c src/control/dialect/spellings.h \
	src/control/expand.h \
	src/control/expander/corner.c \
	src/control/expander/expand.c \
	src/control/expander/expander.h \
	src/control/expander/frame.c \
	src/control/expander/hole.c \
	src/control/expander/parallel.c src/control/expander/parallel.h \
	src/control/expander/rough.c \
	src/control/expander/rough_passes.c \
	src/control/expander/skips.c \
	src/control/hole_moves.c src/control/hole_moves.h \
	src/control/machine.c src/control/machine.h \
	src/control/machine_words.c src/control/machine_words.h \
	src/control/modal.c src/control/modal.h \
	src/control/place.c src/control/place.h \
	src/control/rotary.h \
	src/control/system_variables.c src/control/system_variables.h \
	src/control/transform.c src/control/transform.h \
	src/front/apt/arcs.c \
	src/front/apt/cycles.c \
	src/front/apt/machine.c \
	src/front/apt/moves.c \
	src/front/apt/read.c src/front/apt/read.h \
	src/front/apt/reader.h \
	src/front/apt/record.c src/front/apt/record.h \
	src/front/apt/records.c \
	src/front/apt/survey.c \
	src/front/nc/at_codes.c \
	src/front/nc/beside.c \
	src/front/nc/blocks.c \
	src/front/nc/calls.c \
	src/front/nc/comment.h \
	src/front/nc/declarations.c \
	src/front/nc/evidence.c src/front/nc/evidence.h \
	src/front/nc/expressions.c \
	src/front/nc/faults.c \
	src/front/nc/flow.c \
	src/front/nc/keywords.c \
	src/front/nc/lines.c \
	src/front/nc/link.c \
	src/front/nc/macros.c \
	src/front/nc/o_words.c \
	src/front/nc/plain.c \
	src/front/nc/quiet.c src/front/nc/quiet.h \
	src/front/nc/read.c src/front/nc/read.h \
	src/front/nc/reader.h \
	src/front/nc/recognise.c src/front/nc/recognise.h \
	src/front/nc/routines.c \
	src/front/nc/scan.c src/front/nc/scan.h \
	src/front/nc/sections.c \
	src/front/nc/state.h \
	src/front/nc/streak.c \
	src/front/nc/symbols.c src/front/nc/symbols.h \
	src/front/nc/tokens.c \
	src/front/nc/variables.c \
	src/front/part/builder.h \
	src/front/part/common.c \
	src/front/part/contour/arc.c \
	src/front/part/contour/contour.h \
	src/front/part/contour/corner.c \
	src/front/part/contour/crossing.c \
	src/front/part/contour/emit.c \
	src/front/part/contour/kink.c \
	src/front/part/contour/offset.c src/front/part/contour/offset.h \
	src/front/part/contour/offset_check.c \
	src/front/part/contour/offset_join.c \
	src/front/part/contour/offset_plan.c \
	src/front/part/contour/offset_planner.h \
	src/front/part/contour/read.c \
	src/front/part/contour/reader.h \
	src/front/part/contour/segment.c src/front/part/contour/segment.h \
	src/front/part/contour/segment_operands.c \
	src/front/part/contour/spline.c \
	src/front/part/contour/stream.c src/front/part/contour/stream.h \
	src/front/part/contour/words.c \
	src/front/part/evaluator/cases.c \
	src/front/part/evaluator/defaults.c \
	src/front/part/evaluator/evaluate.c \
	src/front/part/evaluator/evaluation.h \
	src/front/part/evaluator/flow.c \
	src/front/part/evaluator/parameters.c \
	src/front/part/evaluator/questions.c \
	src/front/part/evaluator/samples.c \
	src/front/part/evaluator/situation.c \
	src/front/part/evaluator/tooling_state.c \
	src/front/part/evaluator/word.c \
	src/front/part/flute/flute.c src/front/part/flute/flute.h \
	src/front/part/flute/moves.c \
	src/front/part/helical/body.c \
	src/front/part/helical/cam.c \
	src/front/part/helical/groove.c \
	src/front/part/helical/helical.h \
	src/front/part/helical/moves.c \
	src/front/part/helical/notes.c \
	src/front/part/holes.c \
	src/front/part/lathe/groove.c \
	src/front/part/lathe/lathe.c src/front/part/lathe/lathe.h \
	src/front/part/lathe/rough.c src/front/part/lathe/rough.h \
	src/front/part/lathe/rough_border.c \
	src/front/part/lathe/rough_follow.c \
	src/front/part/lathe/rough_levels.c \
	src/front/part/lathe/rough_straight.c \
	src/front/part/lathe/thread.c \
	src/front/part/lathe/turn.c src/front/part/lathe/turn.h \
	src/front/part/lathe/turn_nose.c \
	src/front/part/lathe/turn_shape.c \
	src/front/part/mill/lead.c src/front/part/mill/lead.h \
	src/front/part/mill/mill.c \
	src/front/part/operations.c src/front/part/operations.h \
	src/front/part/path.c \
	src/front/part/read.c src/front/part/read.h \
	src/front/part/recognise.c src/front/part/recognise.h \
	src/front/part/tooling.c src/front/part/tooling.h \
	src/front/part/wall/rail.c src/front/part/wall/rail.h \
	src/front/part/wall/wall.c \
	src/front/table/read.c src/front/table/read.h \
	src/geom/bspline.c src/geom/bspline.h \
	src/geom/cam.c src/geom/cam.h \
	src/geom/extremum.c src/geom/extremum.h \
	src/geom/fit.c src/geom/fit.h \
	src/geom/fit_reach.c \
	src/geom/fit_settle.c \
	src/geom/flank.h \
	src/geom/flank_plan.c \
	src/geom/flank_position.c \
	src/geom/flank_survey.c src/geom/flank_survey.h \
	src/geom/flute.h \
	src/geom/flute_place.c \
	src/geom/flute_section.c \
	src/geom/graph.c src/geom/graph.h \
	src/geom/helix.c src/geom/helix.h \
	src/geom/interpolation.c src/geom/interpolation.h \
	src/geom/pose.h \
	src/geom/profile.c src/geom/profile.h \
	src/geom/ruled.c src/geom/ruled.h \
	src/geom/skew_arc.c src/geom/skew_arc.h \
	src/geom/squareness.c src/geom/squareness.h \
	src/geom/strip.c src/geom/strip.h \
	src/geom/sweep.c src/geom/sweep.h \
	src/geom/table.c src/geom/table.h \
	src/geom/vector.h \
	src/geom/wheel.c src/geom/wheel.h \
	src/ir/action.h \
	src/ir/algebra.c src/ir/algebra.h \
	src/ir/contour.c src/ir/contour.h \
	src/ir/course.c \
	src/ir/curve_trace.c src/ir/curve_trace.h \
	src/ir/emit.c src/ir/emit.h \
	src/ir/enclosure.c src/ir/enclosure.h \
	src/ir/expr.h \
	src/ir/feed_law.c src/ir/feed_law.h \
	src/ir/flow.c src/ir/flow.h \
	src/ir/flute.h \
	src/ir/fold.c \
	src/ir/lathe.c src/ir/lathe.h \
	src/ir/mill.h \
	src/ir/operator.c src/ir/operator.h \
	src/ir/pair.h \
	src/ir/part.c src/ir/part.h \
	src/ir/pool.c \
	src/ir/print.c src/ir/print.h \
	src/ir/program.c src/ir/program.h \
	src/ir/statement.c src/ir/statement.h \
	src/ir/streak.c src/ir/streak.h \
	src/ir/tape.c src/ir/tape.h \
	src/ir/track.c src/ir/track.h \
	src/ir/walk.c src/ir/walk.h \
	src/ir/wall.h \
	src/job/build.c src/job/build.h \
	src/job/check/checks.c src/job/check/checks.h \
	src/job/check/fidelity.c src/job/check/fidelity.h \
	src/job/check/fidelity_holes.c \
	src/job/check/fidelity_path.c \
	src/job/check/flute.c \
	src/job/check/helical.c \
	src/job/check/load.h \
	src/job/check/mill.c \
	src/job/check/self_check.c \
	src/job/check/stock.c \
	src/job/check/trial.c src/job/check/trial.h \
	src/job/check/trial_fill.c src/job/check/trial_fill.h \
	src/job/check/turn.c \
	src/job/check/wall.c \
	src/job/describe.c src/job/describe.h \
	src/job/input.h \
	src/job/input/apt.c \
	src/job/input/input.c \
	src/job/input/nc.c \
	src/job/input/table.c \
	src/job/pose.c src/job/pose.h \
	src/job/post.h \
	src/job/post/compare.c src/job/post/compare.h \
	src/job/post/compare_state.c \
	src/job/post/compare_streak.c \
	src/job/post/comparison.h \
	src/job/post/pose_watch.c src/job/post/pose_watch.h \
	src/job/post/post.c \
	src/job/post/proof.c src/job/post/proof.h \
	src/job/post/route.c src/job/post/route.h \
	src/job/post/stride.c src/job/post/stride.h \
	src/job/probe.c src/job/probe.h \
	src/job/report.c src/job/report.h \
	src/job/survey.c src/job/survey.h \
	src/job/sweep.c src/job/sweep.h \
	src/job/translate/actions.c \
	src/job/translate/calls.c \
	src/job/translate/choices.c \
	src/job/translate/cycles.c \
	src/job/translate/fixed.c \
	src/job/translate/link.c \
	src/job/translate/linker.h \
	src/job/translate/locals.c \
	src/job/translate/references.c \
	src/job/translate/states.c \
	src/job/translate/stretches.c \
	src/job/translate/structure.c \
	src/job/translate/translate.c src/job/translate/translate.h \
	src/job/translate/translator.h \
	src/job/translate/values.c \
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
	src/pass/arc_circle.c src/pass/arc_circle.h \
	src/pass/feed_steps.c \
	src/pass/fit_arcs.c \
	src/pass/kinematics/five_axis.c src/pass/kinematics/five_axis.h \
	src/pass/kinematics/kinematics.c \
	src/pass/kinematics/tilting.c src/pass/kinematics/tilting.h \
	src/pass/lag.c \
	src/pass/locations.c \
	src/pass/pass.h \
	src/pass/passes.c \
	src/pass/square/arc.c \
	src/pass/square/macro.c \
	src/pass/square/square.c src/pass/square/square.h \
	src/pass/square/target.c \
	src/pass/step/arcs.c \
	src/pass/step/arrive.c \
	src/pass/step/chords.c \
	src/pass/step/loop.c \
	src/pass/step/plan.c \
	src/pass/step/rehearse.c \
	src/pass/step/step.c \
	src/pass/step/stepper.h \
	src/pass/step/survey.c \
	src/pass/step/trial_step.c src/pass/step/trial_step.h \
	src/pass/unroll.c \
	src/pass/whereabouts.c src/pass/whereabouts.h \
	src/pass/whole.c src/pass/whole.h \
	src/plot/cage.c src/plot/cage.h \
	src/plot/chart.c src/plot/chart.h \
	src/plot/figure_charts.c \
	src/plot/figure_family.c \
	src/plot/figure_flute.c \
	src/plot/figure_helical.c \
	src/plot/figure_path.c \
	src/plot/figure_wall.c \
	src/plot/figures.c src/plot/figures.h \
	src/plot/listing.c src/plot/listing.h \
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
	src/plot/toolpath.c src/plot/toolpath.h \
	src/plot/trail.c src/plot/trail.h \
	src/plot/view.c src/plot/view.h \
	src/sim/clock.c src/sim/clock.h \
	src/sim/execute.h \
	src/sim/executor/calls.c \
	src/sim/executor/execute.c \
	src/sim/executor/executor.h \
	src/sim/lint.c src/sim/lint.h \
	src/sim/motion.c src/sim/motion.h \
	src/sim/path.c src/sim/path.h \
	src/sim/stock.c src/sim/stock.h \
	src/sim/store.c src/sim/store.h \
	src/sim/summary.c src/sim/summary.h \
	src/sim/targets.c src/sim/targets.h \
	src/sim/travel.c \
	src/syntax/cells.c src/syntax/cells.h \
	src/syntax/parser.h \
	src/syntax/points.c src/syntax/points.h \
	src/syntax/scope.c src/syntax/scope.h \
	src/syntax/settings.c src/syntax/settings.h \
	src/syntax/slips.c \
	src/syntax/tokens.c \
	src/syntax/tree.c src/syntax/tree.h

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
	tests/unit/self_check_test \
	tests/unit/source_test \
	tests/unit/stock_test \
	tests/unit/syntax_test

TESTS = $(check_PROGRAMS)

.PHONY: bench
bench: src/partc$(EXEEXT)
	python3 $(srcdir)/scripts/bench src/partc$(EXEEXT)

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
