"""Reading programs: each control's language, its recognition, and what other tools misread."""

import math
import re

import pytest
from pytest import approx

import measure
import rs274
from harness import CONTROLS, SAMPLES, partc, read_moves, refusal, run

START = "G21 G17 G90 G94 S1000 M3"


def lines(text):
    return text.replace(" / ", "\n") + "\n"


def points(text, *flags):
    return [(move.x, move.y, move.z) for move in run(lines(text), *flags)]


def xs(text, dialect, *flags):
    return [move.x for move in run(lines(text), "--from", dialect, "--mill", *flags)]


def messages(text, *flags, status=0):
    return partc("run", "-", *flags, text=lines(text), status=status).err


@pytest.mark.parametrize("dialect, expression, value", [
    ("fanuc", "2+3*4-6/4", 12.5),
    ("fanuc", "SIN[30]+CO[60]+SQR[16]", 5),
    ("fanuc", "ATAN[-1]/[-1]", 225),
    ("fanuc", "ATAN[-1,-1]", 225),
    ("fanuc", "[ATAN[1]]/10", 4.5),
    ("fanuc", "ASIN[-0.5]", 330),
    ("fanuc", "FIX[-1.2]*10+FUP[-1.2]", -12),
    ("fanuc", "ROUND[1.2345]", 1),
    ("fanuc", "-7.2 MOD 3.1", -1),
    ("fanuc", "1+6 AND 3", 3),
    ("fanuc", "12 OR 3 XOR 5", 10),
    ("fanuc", "POW[2,5]+LN[EXP[2]]", 34),
    ("hnc", "SIN[PI/6]+COS[60*PI/180]", 1),
    ("hnc", "INT[-1.5]+SIGN[-3]+POT[3]+TRUE", 8),
    ("hnc21", "ATAN[1]+ATAN2[1,-1]", 180),
    ("linuxcnc", "2**3**2", 64),
    ("linuxcnc", "-7 MOD 3", 2),
    ("linuxcnc", "FIX[-1.2]*10+FUP[-1.2]", -21),
    ("linuxcnc", "ATAN[-1]/[-1]", -135),
    ("linuxcnc", "[1 EQ 1.00001]+[1 LT 2+3]+[1 OR 0 AND 0]", 2),
    ("linuxcnc", "EXISTS[#<none>]+EXISTS[#<_metric>]", 1),
    ("siemens810", "ATAN2(30.5,80.1)", 20.8455),
    ("siemens810", "7 DIV 4.1+POT(3)+TRUNC(-1.8)+ROUND(-2.5)", 6),
    ("siemens810", "8.2EX-3*1000", 8.2),
    ("siemens810", "2==1+1", 1),
    ("siemens810", "0==1 AND 0", 1),
    ("siemens810", "1+1EX-13>1", 0),
    ("siemens810", "6 B_AND 3 B_OR 8", 10),
    ("siemens810m", "2+3*4", 20),
])
def test_arithmetic(dialect, expression, value):
    text = f"R1={expression} / G0 X=R1" if "siemens" in dialect else f"#1=[{expression}] / G0 X#1"
    assert xs(text, dialect) == [approx(value, abs=1e-4)]


FLOW = {
    "fanuc": [
        ("#1=0 / WHILE[#1LT3]DO1 / #1=#1+1 / G0X#1 / END1", [1, 2, 3]),
        ("#1=0 / N5 #1=#1+1 / G0 X-#1 / IF[#1 LT 2]GOTO5", [-1, -2]),
        ("#1=20 / GOTO#1 / N10 G0 X1. / N20 G0 X2.", [2]),
        ("#1=0 / DO2 / #1=#1+1 / IF[#1GT2]GOTO9 / G0X#1 / END2 / N9 G0X9.", [1, 2, 9]),
        ("#1=1 / IF[[#1EQ1]AND[#1GT0]]THEN#1=5 / IF[#1EQ1]THEN#1=6 / G0X#1", [5]),
        ("#1=1 / IF [#1] #1=9 / G0X#1", [9]),
        ("#1=100 / #[#1+1]=7 / G0 X#101 / X#[#1+1]", [7, 7]),
        ("G0 X5. / #2=#1 / X#2 Y1. / X-#0 Y2. / X[#2+0]", [5, 5, 5, 0]),
        ("#2=0 / IF[#1EQ#0]THEN#2=1 / IF[#1EQ0]THEN#2=2 / IF[#1GE0]THEN#2=#2+10 / G0X#2", [11]),
        ("#1=1.23456 / G0 X[ROUND[#1]]", [1.235]),
        ("O1 / #1=3 / M98 P2 L2 / G0 X#1 / M30 / O2 / #1=#1+1 / M99", [5]),
        ("O1 / G91 / M98 P30002 / M30 / O2 / G0 X1. / M99", [1, 2, 3]),
        ("O1 / #1=3 / G65 P2 A7. X2. / G0 X#1 / M30 / O2 / G0 X[#1*#24] / #1=0 / M99", [14, 3]),
        ("O1 / G65 P2 I1. J2. I4. K6. / M30 / O2 / G0 X[#4+#5+#7+#9] / M99", [13]),
        ("O1 / G66 P2 A.5 / G0 X1. / X2. / G67 / X3. / M30 / O2 / G91 X#1 / G90 / M99",
         [1, 1.5, 2, 2.5, 3]),
        ("<MAIN> / G65 <SIDE> A2. / M30 / <SIDE> / G0 X#1 / M99", [2]),
        ("O1 / M98 P2 / G0 X1. / N7 G0 X2. / M30 / O2 / M99 P7", [2]),
        ("O00001 / G91 / M97 P100 L2 / G0 X5. / M30 / N100 G0 X1. / M99", [1, 2, 7]),
        ("G0 X4. / #1=#5001 / G91 / #2=#4003 / G90 X[#1+#2]", [4, 95]),
        ("#3003=1 / G0 X1. / #3006=1 (TURN THE PART) / POPEN / DPRNT[X#1[44]] / X2.", [1, 2]),
    ],
    "hnc": [
        ("#1=0 / WHILE #1 LT 3 / IF #1 EQ 1 / G0 X10 / ELSE / G0 X[#1] / ENDIF / #1=#1+1 / ENDW",
         [0, 10, 2]),
        ("%1 / #0=4 / M98 P2 A1 C5 / G0 X[#0] / M30 / %2 / G0 X[#0+#2] / M99", [6, 4]),
        ("%1 / #50=1 / M98 P2 L3 / G0 X#50 / M30 / %2 / #50=#50*2 / M99", [8]),
        ("%1 / G0 X3 / M98 P2 / M30 / %2 / G0 X[#30+1] / M99", [3, 4]),
        ("#2=0 / G[#2] X[3+5] ; comment / (comment) X1", [8, 1]),
    ],
    "siemens810": [
        ("R1=0 / AGAIN: R1=R1+1 / G0 X=R1 / IF R1<2 GOTOB AGAIN", [1, 2]),
        ("R1=2 / IF R1==1 GOTOF AA IF R1==2 GOTOF N30 / AA: G0 X1 / N30 G0 X2", [2]),
        ("AA: G0 X1 / GOTOF AA / G0 X2 / AA: G0 X3 / GOTOF AA / AA: X4", [1, 3, 4]),
        ("GOTOC NONE / G0 X1 / GOTOC A1 / X2 / A1: X3", [1, 3]),
        ("R1=2 R2=R1*2 R04=R2+1 / g0x=r4", [5]),
        ("R1=5 / R[R1]=3 / G0 X=R5 / X=IC(R[R1])", [3, 6]),
        ("DEF INT NN / FOR NN=1 TO 3 / IF NN==2 / G0 X9 / ELSE / G0 X=NN / ENDIF / ENDFOR",
         [1, 9, 3]),
        ("R1=0 / WHILE R1<2 / R1=R1+1 / ENDWHILE / REPEAT / G0 X=R1 / R1=R1-1 / UNTIL R1==0",
         [2, 1]),
        ("R1=0 / LOOP / R1=R1+1 / IF R1>2 GOTOF OUT / ENDLOOP / OUT: G0 X=R1", [3]),
        ("R1=2 / CASE(R1) OF 1 GOTOF AA 2 GOTOF BB DEFAULT GOTOF AA / AA: G0 X1 / BB: G0 X2", [2]),
        ("G91 / AA: G0 X1 / REPEAT AA P=2 / X10", [1, 2, 3, 13]),
        ("G91 / AA: G0 X1 / BB: X2 / X10 / REPEAT AA BB / REPEATB BB P=2",
         [1, 3, 13, 14, 16, 18, 20]),
        ("DEF REAL AA=1.5, BB, CC[2,2]=SET(1,2,3,4) / DEF INT NN=1.6 / G0 X=AA+BB+CC[1,0]+NN",
         [6.5]),
        ("DEFINE AWAY AS G0 X7 / AWAY Y1", [7]),
        ("%_N_AA_MPF / G91 / L1 P2 / L01 / M2 / %_N_L1_SPF / G0 X1 / RET / %_N_L01_SPF / X5 / M17",
         [1, 2, 7]),
        ("DEF REAL AA=2 / TWICE(AA, 1) / G0 X=AA / M2 / PROC TWICE(VAR REAL BB, REAL CC) / "
         "BB=2*BB+CC / RET", [5]),
        ("STEP / G0 X5 / M2 / PROC STEP SAVE / G91 G0 X1 / RET", [1, 5]),
    ],
    "siemens810m": [
        ("R1=0 / N10 @135 R1 K2 K20 / R1=R1+1 / G0 X=R1 / @100 K-10 / N20 G0 X9", [1, 2, 9]),
        ("R1=0 / N10 @620 R1 / G0 XR1 / @141 R1 K2 K10", [1, 2]),
        ("R1=2 / @111 R1 K1 K10 K2 K20 / N10 G0 X1 / N20 G0 X2", [2]),
        ("R1=3 R2=4 / @614 R3 R1 R2 / @202 R1 R3 / @630 R4 K30 / G0 X=R1+R4", [5.5]),
        ("%MPF 1 / L2 R1=4 P2 / M30 / %SPF 2 / G91 G0 X=R1 / M17", [4, 8]),
    ],
    "linuxcnc": [
        ("#1=1 / #1=5 #2=#1 G0 X#1 / X#2 / X#1", [1, 1, 5]),
        ("#1=2 / #2=7 / G0 X##1 / #<My Name>=3 / X#<myname>", [7, 3]),
        ("#1=0 / o1 while [1] / #1=[#1+1] / o2 if [#1 EQ 2] / o1 continue / "
         "o2 else if [#1 EQ 4] / o1 break / o2 endif / G0 X#1 / o1 endwhile", [1, 3]),
        ("#1=5 / o1 do / #1=[#1+1] / G0 X#1 / o1 while [#1 LT 7]", [6, 7]),
        ("G91 / o1 repeat [2] / o2 repeat [2] / G0 X1 / o2 endrepeat / o1 endrepeat", [1, 2, 3, 4]),
        ("o<f> sub / o1 if [#1 EQ 0] / o<f> return [1] / o1 endif / o<f> call [#1-1] / "
         "o<f> endsub [#<_value>*#1] / o<f> call [4] / G0 X#<_value>", [24]),
        ("o1 sub / #<a>=1 / #<_wide>=2 / G0 X#2 / o1 endsub / #<a>=5 / #2=9 / o1 call [1] / "
         "X[#<a>+#<_wide>]", [0, 7]),
        ("o1 sub / o1 endsub [3] / o2 sub / o2 endsub / G0 X[#<_value>+1] / o1 call / o2 call / "
         "X[#<_value>+#<_value_returned>+2]", [1, 2]),
        ("g0x +0. 12 34y 7", [0.1234]),
        ("G55 F20 / G0 X3 / X[#<_x>+#5220+#<_feed>]", [3, 25]),
        ("M70 / G20 G91 G0 X1 / M72 / X1", [25.4, 1]),
        ("o1 sub / M73 / G91 G0 X2 / o1 endsub / o1 call / o1 call / G0 X1", [2, 4, 1]),
    ],
}


@pytest.mark.parametrize("dialect, text, expected",
                         [(dialect, *case) for dialect in FLOW for case in FLOW[dialect]])
def test_variables_flow_and_calls(dialect, text, expected):
    assert xs(text, dialect) == approx(expected)


@rs274.needs_rs274
@pytest.mark.parametrize("text, expected", FLOW["linuxcnc"])
def test_rs274_reads_o_words_alike(text, expected):
    assert [move.x for move in rs274.moves(lines(text + " / M2"))] == approx(expected)


@pytest.mark.parametrize("main, call, name, subprogram", [
    ("main.nc", "O1 / M98 P12", "O0012.NC", "% / O0012 / G0 X4. Y0 / M99 / %"),
    ("main.nc", "%1 / M98 P12", "O12", "%12 / G0 X4 Y0 / M99"),
    ("主 程序.mpf", "Pocket", "pocket.spf", "G0 X4 Y0 / RET"),
    ("main.mpf", "L12", "main.sub/L12.SPF", "%_N_L12_SPF / G0 X4 Y0 / M17"),
    ("main.ngc", "o<side> call [4]", "side.ngc", "o<side> sub / G0 X#1 / o<side> endsub / M2"),
])
def test_subprograms_beside_the_file(tmp_path, main, call, name, subprogram):
    (tmp_path / main).write_text(lines(call + " / G0 X9. Y0 / M30"))
    assert "only the machine has" in partc("run", tmp_path / main, status=1).err
    (tmp_path / name).parent.mkdir(exist_ok=True)
    (tmp_path / name).write_text(lines(subprogram))
    assert [move.x for move in run(tmp_path / main)] == [4, 9]


def test_subprograms_are_evidence_too(tmp_path):
    (tmp_path / "main.nc").write_text(lines("O1 / G21 / M98 P2 / M30"))
    (tmp_path / "O2.nc").write_text(lines("O2 / T0101 / G0 X80 Z5 / M99"))
    assert [(move.x, move.z) for move in run(tmp_path / "main.nc")] == [(40, 5)]


@pytest.mark.parametrize("text, dialect, kind", [
    ("G21 / G0 X1 Y1", "linuxcnc", "mill"),
    ("G18 G7 / G0 X10 Z1", "linuxcnc", "lathe"),
    ("#<a>=1 / G0 X#<a> Y0", "linuxcnc", "mill"),
    ("% / O1000 / G21 / G0 X1. Y1. / M30 / %", "fanuc", "mill"),
    ("O1000 / T0101 / G50 S2000 / G0 X10. Z1.", "fanuc", "lathe"),
    ("#1=0 / WHILE[#1LT1]DO1 / #1=1 / END1 / G0 X1. Y1.", "fanuc", "mill"),
    ("%1000 / T0101 / G0 X10 Z1", "hnc", "lathe"),
    ("%1000 / G0 X1 Y1 / G04 P2", "hnc21", "mill"),
    ("(partc -d hnc21) / G0 X1 Y1", "hnc21", "mill"),
    ("#1=SIN[PI/2] / G0 X#1 Y0", "hnc", "mill"),
    ("G0 X0 Y0 / G2 X2 CR=1 F9", "siemens810", "mill"),
    ("DIAMON / G0 X10 Z1", "siemens810", "lathe"),
    ("%MPF 1 / G0 X1 Y1", "siemens810m", "mill"),
    ("R1=1 / @610 R2 R1 / G0 X=R2 Y0", "siemens810m", "mill"),
])
def test_recognition(text, dialect, kind):
    summary = partc("check", "-", text=lines(text))
    assert f"{dialect}, for a {kind}" in summary.err


OWN_PARTS = {
    "dwell": "drill bottom = -5, feed = 80, dwell = 0.5 { hole x = 3, y = 4 }",
    "centre": "drill tool = 1, bottom = -30, feed_rev = 0.1, rpm = 500, dwell = 2",
    **{path.stem: path for path in SAMPLES.glob("*.part")},
}
QUICK_PARTS = ["dwell", "centre", "disc-cam", "ellipse-nose"]
WITHOUT_FIVE_AXES = ["hnc21", "siemens810m"]


@pytest.mark.parametrize("flags", [(), ("--flat",)], ids=["macro", "flat"])
@pytest.mark.parametrize("dialect", CONTROLS)
@pytest.mark.parametrize("name", [
    pytest.param(name, marks=[] if name in QUICK_PARTS else pytest.mark.heavy)
    for name in sorted(OWN_PARTS)])
def test_our_own_programs_are_recognised(name, dialect, flags, tmp_path):
    part = OWN_PARTS[name]
    if isinstance(part, str):
        part = tmp_path / "own.part"
        part.write_text(OWN_PARTS[name])
    is_turned = name == "centre" or re.search(r"(?m)^(turn|thread)\b", part.read_text())
    machine = tmp_path / "own.machine"
    machine.write_text(f"machine kind = {'lathe' if is_turned else 'mill'}")
    if name == "s-wall":
        if dialect in WITHOUT_FIVE_AXES:
            assert dialect in refusal(part, dialect, "-m", SAMPLES / "trunnion.machine", *flags)
            return
        machine = SAMPLES / "trunnion.machine"
    built = partc("build", part, "-d", dialect, "-m", machine, *flags)
    assert run(built.raw) == run(built.raw, "--from", dialect, "--lathe" if is_turned else "--mill")


def test_a_guess_that_changes_the_moves_names_its_flag():
    assert "--lathe" in messages("O1 / G21 / G0 X10. Z1.")
    assert "--from" in messages("G0 X1 Y1 / G4 P500")
    assert messages("O1 / G21 / G0 X10. Z1.", "--mill") == ""


@pytest.mark.parametrize("dialect, text, place, words", [
    ("fanuc", "#1=1 / G0 X[#1+2", "2:", "bracket is still open"),
    ("fanuc", "#1=SINE[2]", "1:", "did you mean 'SIN'"),
    ("fanuc", "#1=1 / G0 X#1+2", "2:7", "square brackets"),
    ("fanuc", "G0 X Y1.", "1:4", "'X' has no value"),
    ("fanuc", "G0 X1.; G0 X2.", "1:7", "another block"),
    ("fanuc", "WHILE[1LT2]DO1 / G0 X1.", "1:1", "never closed"),
    ("fanuc", "DO1 / DO2 / END1 / END2", "3:1", "DO2"),
    ("fanuc", "GOTO 50", "1:1", "N50 is missing"),
    ("fanuc", "#1=0 / #2=1/#1", "2:1", "division by zero"),
    ("fanuc", "#1=SQRT[-1]", "1:1", "negative"),
    ("fanuc", "G0 X#5221", "1:", "system variable"),
    ("fanuc", "#3000=1 (TOO DEEP)", "1:1", "TOO DEEP"),
    ("fanuc", "#1=SIN(30)", "1:", "square brackets"),
    ("fanuc", "#1=BIN[#2]", "1:4", "only the machine has"),
    ("siemens810", "IF R1=1 GOTOF AA", "1:6", "compare with =="),
    ("siemens810", "SETAL(65000)", "1:1", "alarm"),
    ("hnc", "ENDW", "1:1", "nothing is open"),
    ("siemens810", "AA: G0 X1 / GOTOF AA", "2:1", "the other way"),
    ("siemens810", "GOTOF FINISH / FINSH: M2", "1:1", "did you mean 'FINSH'"),
    ("siemens810", "DEF REAL AA[2] / R1=2 / R2=AA[R1]", "3:1", "no element 2"),
    ("siemens810", "G0 X=$AA_IW[X]", "1:", "system variable"),
    ("siemens810m", "@360 R1 K1", "1:1", "system variable"),
    ("linuxcnc", "#<depth>=1 / G0 Z#<dept>", "2:", "did you mean 'depth'"),
    ("linuxcnc", "o1 if [1] / o2 endif", "2:1", "differs from that of line 1"),
])
def test_faults_are_named_and_placed(dialect, text, place, words):
    first = messages(text, "--from", dialect, "--mill", status=1).splitlines()[0]
    assert first.startswith(f"<stdin>:{place}") and words in first


def test_several_faults_in_one_run():
    assert messages("G0 X / G0 X1 / G0 Y[1 / G0 Z1,5", status=1).count("error:") == 3


def test_a_variable_read_before_it_is_set():
    assert "2:1: warning: R7 is read before it is set" in messages("R1=1 / G0 X=R1+R7 Y0")
    assert "#2 is read before it is set" in messages("O1 / #1=#2+1", "--from", "fanuc")
    assert messages("O1 / IF[#2EQ#0]THEN#2=1", "--from", "fanuc") == ""


def test_an_empty_file_is_no_program():
    assert "is empty" in partc("run", "-", status=1).err


def test_notes_after_the_end_are_not_read():
    assert xs("O1 / G0 X1. / M30 / % / set up: vice, 2 parallels", "fanuc") == [1]


@pytest.mark.parametrize("notes", ["WHILE #1 IS 3 / ENDW", "IF #1 IS 3 / ELSE / ENDIF"])
def test_notes_that_look_like_flow_open_nothing(notes):
    text = lines(f"%1 / #1=3 / G0 X#1 / M30 / {notes}")
    written = partc("post", "-", "-f", "hnc", "-d", "linuxcnc", text=text).out
    assert [move.x for move in run(written, "-f", "linuxcnc")] == [3]


# What other tools have got wrong.

def pitfall(text):
    return f"{START} / {text} / M2"


def test_an_end_off_the_circle_is_reported():
    text = pitfall("G0 X1.2 Y0 / G3 X0.8 Y0.8 I-1.2 J0 F100")
    assert "<stdin>:3:" in messages(text, status=None)
    assert messages(text.replace("0.8", "0.849")) == ""
    assert "<stdin>:3:" in messages(pitfall("G0 X3 Y0 / G3 X0 Y3.01 I-3 J0 F100"), status=None)


def test_a_tiny_arc_is_no_full_circle():
    start, arc = run(lines(pitfall("G0 X5 Y0 / G3 X5 Y0.0004 I-5 J0 F100")))
    assert measure.arc_points(measure.place(start), arc)[:, 0].min() == approx(5)


def test_the_zx_plane_turns_from_z_to_x():
    start, arc = run(lines(pitfall("G0 X8 Y0 Z0 / G18 G2 X0 Z8 I-8 K0 F100")), "--mill")
    middle = measure.arc_points(measure.place(start), arc, 2)[0]
    assert middle == approx([8 / math.sqrt(2), 0, 8 / math.sqrt(2)])


def test_full_circles_and_turns():
    moves = run(lines(pitfall("G0 X7 Y0 Z0 / G2 I-7 F100 / G3 Z-1 I-7 / G2 X7 Y0 Z-4 I-7 P3")))
    assert [(move.kind, move.x, move.z, move.cx, move.turns) for move in moves[1:]] == [
        ("cw", 7, 0, 0, 1), ("ccw", 7, -1, 0, 1), ("cw", 7, -4, 0, 3)]


def test_zero_has_no_sign():
    assert "-0.000000" not in partc("run", "-", text="G0 X-0.0000002 Y-0.0\n").out


@pytest.mark.parametrize("dialect", ["linuxcnc", "fanuc", "hnc", "siemens810", "siemens810m"])
@pytest.mark.parametrize("word, cause", [("X3e-05", "exponent"), ("X7,25", "decimal point")])
def test_foreign_numbers_are_refused(dialect, word, cause):
    assert cause in messages(f"G1 {word} F100", "--from", dialect, status=1)


def test_a_missing_decimal_point_is_a_setting():
    assert xs("G1 X12 F100", "fanuc") == xs("G1 X12 F100", "fanuc", "--integers", "units") == [12]
    assert xs("G1 X12 F100", "fanuc", "--integers", "increments") == [0.012]
    assert "--integers" in messages("G0 X12", "--from", "fanuc")
    assert run(lines("G0 X10. Z0 / U-500"), "--from", "fanuc", "--lathe")[-1].x == 4.75


def test_nested_parentheses():
    assert points("G0 X1 (rough (second) pass) Y2") == [(1, 2, 0)]


def test_g53_is_no_work_move():
    text = pitfall("G10 L2 P1 X0 Y0 Z-80 / G54 G0 X20 Y20 Z5 / G53 G0 Z-2")
    first, second = points(text)
    assert second[:2] == first[:2] and second[2] - first[2] == 78 - 5


def test_g28_takes_only_the_named_axes_home():
    moves = points(pitfall("G0 X10 Y10 Z-3 / G28 G91 Z0 / G90 / G0 X11"))
    assert moves[-2:] == [(10, 10, 0), (11, 10, 0)]


def test_small_increments_add_up():
    assert points(pitfall("G0 X0 / G91 G1 F100" + " / X0.0014" * 100))[-1][0] == approx(0.14)


@pytest.mark.parametrize("dialect, block", [
    ("fanuc", "G4 P250"), ("fanuc", "G4 X.25"), ("linuxcnc", "G4 P0.25"), ("hnc", "G04 P250"),
    ("hnc21", "G04 P0.25"), ("siemens810", "G4 F0.25"), ("siemens810m", "G4 X0.25")])
def test_dwell_units(dialect, block):
    assert [(move.kind, move.feed) for move in run(block, "--from", dialect)] == [("dwell", 0.25)]


def test_a_unit_change_beside_a_feed_is_warned_of():
    assert "<stdin>:2:" in messages(pitfall("G20 G1 X1 F10"))


def test_holes_retract_to_the_right_plane():
    moves = points(pitfall("G0 X0 Y0 Z12 / G98 G83 X5 Y0 Z-4 R2 Q3 F80 / G99 X9 / G80"))
    assert [z for x, _, z in moves if x == 5] == approx([12, 2, -1, 2, -0.746, -4, 12])
    assert moves[-1] == (9, 0, 2)


def test_a_tool_change_stops_the_spindle():
    result = partc("check", "-", text=lines(pitfall("S900 M3 / M6 T2 / T3 / G1 X5 F100")))
    assert "<stdin>:5:1: warning:" in result.err and "spindle" in result.err


# Files as people save them.

CLEAN = "%\nO1 (粗车)\nG21\n#1=4\nG0 X-#1 Y1.\nG0 Y-5.5\nM30\n%\n"
WIDE = str.maketrans("G0XY.#=145", "Ｇ０ＸＹ．＃＝１４５")


@pytest.mark.parametrize("saved", [
    *(CLEAN.encode(encoding) for encoding in ("utf-8-sig", "utf-16", "utf-16-be", "gbk")),
    CLEAN.replace("粗车", "Черновая").encode("cp1251"),
    CLEAN.replace("粗车", "Größe").encode("cp1252"),
    *(CLEAN.replace("\n", end).encode() for end in ("\r\n", "\r", "\r\r\n", "\n\r\r", ";\n")),
    *(CLEAN.replace(" ", space).encode() for space in ("", "\t", "\u00a0", "\u3000")),
    CLEAN.rstrip().encode() + b"\x1a",
    bytes(300) + b"\x12" + CLEAN.encode() + b"\x14" + bytes(300),
    CLEAN.lower().encode(),
    CLEAN.translate(WIDE).replace("-", "\u2212").encode(),
    CLEAN.replace("-", "\u2013").replace("(", "（").replace(")", "）").encode(),
], ids=lambda saved: "saved")
def test_ordinary_files(saved):
    result = partc("run", "-", text=saved)
    moves = [(move.line, move.x, move.y) for move in read_moves(result.out)]
    assert moves == [(5, -4, 1), (6, -4, -5.5)] and "warning" not in result.err


@pytest.mark.parametrize("dialect, text, limit", [
    ("fanuc", "#1=" + "[" * 300 + "1" + "]" * 300, "nesting"),
    ("fanuc", "#1=" + "-" * 30000 + "#2", "nesting"),
    ("fanuc", "#1=" + "#" * 30000 + "2", "nesting"),
    ("hnc", "IF 1 / " * 300, "nesting"),
    ("fanuc", "G0 X1. (" + "A" * 70000 + ")", "line"),
    ("fanuc", "O1 / M98 P2 / M30 / O2 / M98 P2 / M99", "calls"),
    ("linuxcnc", "o1 sub / o1 call / o1 endsub / o1 call", "calls"),
    ("fanuc", "N1 GOTO1", "statements"),
    ("siemens810", "DEF REAL AA[1000,1000]", "points"),
    ("siemens810", "DEFINE AA AS G1 G1" + " / DEFINE AA AS AA AA" * 40, "line"),
], ids=lambda value: value[:12])
def test_limits_name_their_flag(dialect, text, limit):
    assert f"--limit {limit}=" in messages(text, "--from", dialect, status=1)


@pytest.mark.parametrize("limit, body", [("statements", ""), ("moves", "G0 X#1 / ")])
def test_a_loop_that_runs_away(limit, body):
    text = f"#1=0 / WHILE[#1GE0]DO1 / {body}#1=#1+1 / END1"
    result = partc("run", "-", "--limit", f"{limit}=1000", text=lines(text), status=1)
    assert f"--limit {limit}=" in result.err and "<stdin>:2:1: note: this loop" in result.err
    assert result.out == ""


def test_a_loop_that_comes_back_to_the_same_values_never_ends():
    text = "#1=0 / WHILE[#1LT5]DO1 / #1=1-#1 / G0 X#1 / END1"
    assert "<stdin>:2:1: error: this loop never ends" in messages(text, status=1)


def test_a_plain_program_is_not_held_in_memory():
    text = "O1\nG21\n" + "N1 G0 X2. Y1. (ACROSS)\nX0\n" * 500 + "M30\n"
    assert len(run(text, "--limit", "program=500", "--limit", "statements=500")) == 1000


def test_the_terms_of_a_program_that_streams_count_as_held():
    text = "".join(f"G0 X[{number}+1] Y0\n" for number in range(5000))
    result = partc("check", "-", "--limit", "program=1000", text=text, status=1)
    assert "--limit program=" in result.err


def test_a_mark_far_down_a_long_program_is_seen():
    text = "O1\nG21\n" + "G0 X1. Z2.\n" * 3000 + "{}\n" + "X3. Z1.\n" * 300
    assert "for a lathe" in partc("check", "-", text=text.format("X2.")).err
    assert "for a mill" in partc("check", "-", text=text.format("Y2.")).err
    assert ":3003:1: warning: lengths without" in partc("check", "-", text=text.format("X2")).err
