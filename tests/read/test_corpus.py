"""Other people's real programs: each runs to its end, or is refused for a reason that is named."""

import math

import pytest
from pytest import approx

import rs274
from harness import CORPUS, needs_corpus, partc, run

pytestmark = needs_corpus

PROGRAMS = sorted(path.relative_to(CORPUS).as_posix() for path in CORPUS.glob("*/*")
                  if path.is_file() and path.parent.name != "apt")
FAULTY, NEEDS_ITS_MACHINE = "faulty", "machine has"
REFUSED = {
    "hnc/lathe_g71_groove_g82_faulty.nc": (FAULTY, "contour"),
    "siemens/lathe_bar_counter.mpf": (FAULTY, "N1790"),
    "siemens/hand_siemens_lathe_wheel_mm.mpf": (NEEDS_ITS_MACHINE, "CYCLE951"),
    "siemens/lathe_travel_wheel.mpf": (NEEDS_ITS_MACHINE, "CYCLE951"),
    "siemens/mill_cone_spiral.mpf": (NEEDS_ITS_MACHINE, "L140"),
    "siemens/mill_deep_slot.mpf": (NEEDS_ITS_MACHINE, "extra axis"),
    "siemens/mill_flange_polar.mpf": (NEEDS_ITS_MACHINE, "system variable"),
    "siemens/nx_siemens810_minimill_mm.ptp": (NEEDS_ITS_MACHINE, "G43"),
    "siemens/nx_siemens840d_5axis_inch.ptp": (NEEDS_ITS_MACHINE, "CYCLE76"),
    "siemens-at/lookalike_tube_while.mpf": (NEEDS_ITS_MACHINE, "extra axis"),
    "siemens-at/tube_bender_412.mpf": (NEEDS_ITS_MACHINE, "L56"),
}
DIALECTS = {"siemens": "siemens810", "siemens-at": "siemens810m"}
# These have none of the marks of their folder's control.
READ_AS = {"hand_threadmill_g91_comp_inch.gcode": "linuxcnc", "mill_g42_contour.nc": "fanuc",
           "vectric_mach3_cross_mm.tap": "linuxcnc", "mill_g81_drill.nc": "fanuc"}


@pytest.mark.parametrize("name", PROGRAMS)
def test_it_runs_or_says_why_not(name):
    messages = partc("check", CORPUS / name, status=int(name in REFUSED)).err
    if name in REFUSED:
        first = next(line for line in messages.splitlines() if ": error: " in line)
        assert all(words in first.split(": error: ")[1] for words in REFUSED[name]), first
        return
    folder, file = name.split("/")
    kind = "lathe" if "lathe" in file or "802s" in file or "818t" in file else "mill"
    assert f": {READ_AS.get(file, DIALECTS.get(folder, folder))}, for a {kind}," in messages


def test_the_published_ellipse():
    moves = run(CORPUS / "hnc/ellipse-818t.nc")
    loop = [move for move in moves if move.line == 37]
    assert len(loop) == 59
    assert (loop[-1].x, loop[-1].z) == approx((14.997, -24.514), abs=0.0005)
    levels = {round(move.x, 3) for move in moves if move.line == 13 and move.kind == "line"}
    assert levels >= {radius + 0.25 for radius in range(15)}


def test_points_on_an_arc():
    moves = run(CORPUS / "siemens/manual_802s_arc_points.mpf", "--mill")
    angles = map(math.radians, range(30, 131, 10))
    assert [complex(move.z, move.x) for move in moves] == approx(
        [complex(50 + 32 * math.cos(angle), 20 + 32 * math.sin(angle)) for angle in angles])


def test_diameter_and_radius_programs_make_one_path():
    by_diameter, by_radius = (run(CORPUS / "hnc" / name)
                              for name in ("lathe_g36_diameter.nc", "lathe_g37_radius.nc"))
    steps = [[(b.x - a.x, b.z - a.z) for a, b in zip(moves, moves[1:])]
             for moves in (by_diameter, by_radius)]
    assert steps[0] == steps[1] != []


def test_procedures_with_arrays_integrate_the_lorenz_system():
    def slope(x, y, z):
        return 10 * (y - x), x * (28 - z) - y, x * y - 8 / 3 * z

    state, step = (-1, 0, 22), 0.02
    for move in run(CORPUS / "siemens/demo_lorenz.mpf")[1:200]:
        slopes = [slope(*state)]
        for share in (0.5, 0.5, 1):
            slopes.append(slope(*(a + share * step * b for a, b in zip(state, slopes[-1]))))
        state = [a + step / 6 * (k1 + 2 * k2 + 2 * k3 + k4)
                 for a, k1, k2, k3, k4 in zip(state, *slopes)]
        assert [move.x, move.y, move.z] == approx(state, abs=1e-5)


def test_a_local_subprogram_drills_a_bolt_circle():
    bottoms = [move for move in run(CORPUS / "fanuc/mill_haas_bolt_circle_m97.nc") if move.z == -23]
    assert len({(round(move.x), round(move.y)) for move in bottoms}) == 4
    assert [2 * math.hypot(move.x, move.y) for move in bottoms] == approx([265] * 4)


@rs274.needs_rs274
@pytest.mark.parametrize("name", [
    "flatcam_isolation_mm.gcode", "freecad_grbl_helix_mm.nc", "pcb2gcode_drill_inch.ngc"])
def test_rs274_makes_the_same_moves_of_cam_output(name):
    rs274.assert_same_moves((CORPUS / "linuxcnc" / name).read_text() + "\nM2\n")
