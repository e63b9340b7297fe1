"""Pictures, netlists, Verilog, counts and graphs, beside the command and networkx."""

import shutil

import fft_circuit as fc
import networkx as nx
import pytest


@pytest.mark.parametrize("extension", ["svg", "dot", "tex", "txt", "html"])
@pytest.mark.parametrize("arith", ["f64", "mod:17"])
def test_a_saved_picture_is_the_commands(fftc, extension, arith):
    ours, theirs = (fftc.folder / f"{name}.{extension}" for name in ["ours", "theirs"])
    fc.Circuit("fft:8", arith).draw(faults=["s2.add5"]).save(ours)
    fftc.text("draw", "fft:8", "--arith", arith, "--fault", "s2.add5", "-o", theirs)
    assert ours.read_bytes() == theirs.read_bytes()


@pytest.mark.parametrize(
    ("words", "lanes", "options"),
    [
        (
            "-i ramp --step 2 --names --binary",
            None,
            {"input": range(8), "step": 2, "names": True, "binary": True},
        ),
        (
            "--style box --theme mono --twiddles common --title T",
            None,
            {"style": "box", "theme": "mono", "twiddles": "common", "title": "T"},
        ),
        (
            "--no-labels --no-caption --critical-path",
            None,
            {"labels": False, "caption": False, "critical_path": True},
        ),
        ("--only-stages 1-2 --only-rows 0-3", None, {"only_stages": (1, 2), "only_rows": range(4)}),
        ("--cone s2.add5", None, {"cone": "s2.add5"}),
        (
            "--style signal-flow --notation dsp --font-size 9 -i ramp --exact",
            None,
            {
                "style": "signal-flow",
                "notation": "dsp",
                "font_size": 9,
                "input": range(8),
                "exact": True,
            },
        ),
        (
            "-i symbols --letters f,F --blank values,twiddles",
            None,
            {"input": "symbols", "letters": "f,F", "blank": "values,twiddles"},
        ),
        ("--style tree", None, {"style": "tree"}),
        ("--lanes 2", 2, {}),
        ("--lanes 2 --binding", 2, {"binding": True}),
    ],
)
def test_a_notebook_shows_the_commands_svg(fftc, words, lanes, options):
    picture = fc.Circuit("fft:8", lanes=lanes).draw(**options)
    assert picture._repr_svg_() == fftc.text("draw", "fft:8", *words.split())


@pytest.mark.parametrize(("style", "format"), [("graph", "dot"), ("flow", "beamer")])
def test_a_graph_and_slides_are_the_commands(fftc, style, format):
    picture = fc.Circuit("fft:4", "mod:17").draw(style=style)
    words = ["--arith", "mod:17", "--style", style, "--format", format]
    assert picture.render(format) == fftc.text("draw", "fft:4", *words)


def test_units_can_be_shaded():
    svg = fc.Circuit("fft:4").draw(heat={"s1.add0": 0.25}, heat_legend="found").render()
    assert "25%" in svg and "found" in svg


@pytest.mark.skipif(not shutil.which("dot"), reason="needs Graphviz")
def test_graphviz_makes_a_bitmap(tmp_path):
    fc.Circuit("fft:4").draw().save(tmp_path / "a.png")
    assert (tmp_path / "a.png").read_bytes().startswith(b"\x89PNG")


@pytest.mark.parametrize("format", ["net", "json"])
def test_a_netlist_is_the_commands_and_reads_back(fftc, format):
    text, path = fc.Circuit("fft:12").netlist(format), fftc.folder / f"a.{format}"
    assert text == fftc.text("netlist", "fft:12", "--format", format)
    path.write_text(text)
    for c in [fc.Circuit(path), fc.Circuit(str(path)), fc.Circuit.from_netlist(text)]:
        assert c.netlist(format) == text


def code(verilog):
    return [line for line in verilog.splitlines() if not line.startswith("//")]


def test_verilog_is_the_commands(fftc):
    assert code(fc.Circuit("fft:8").verilog()) == code(fftc.text("verilog", "fft:8"))
    fftc.text(
        *[
            "verilog",
            "fft:16",
            "--arith",
            "mod:97",
            "--lanes",
            "2",
            "--axis",
            "--tlast",
            "--name",
            "ntt",
            "--seed",
            "3",
            "-o",
            ".",
        ]
    )
    c = fc.Circuit("fft:16", "mod:97", 2)
    files = {
        "ntt.v": c.verilog("ntt"),
        "ntt_tb.v": c.testbench("ntt", seed=3),
        "ntt_axis.v": c.verilog("ntt", tlast=True),
        "ntt_axis_tb.v": c.testbench("ntt", tlast=True, seed=3),
    }
    for name, text in files.items():
        assert code(text) == code((fftc.folder / name).read_text())


def test_reports_are_the_commands(fftc):
    c = fc.Circuit("fft:16")
    assert [c.stats()] == fftc.json("stats", "fft:16")
    assert [fc.Circuit("fft:16", lanes=2, feedback=True).stats()] == fftc.json(
        "stats", "fft:16", "--lanes", 2, "--feedback"
    )
    assert c.schedule(3) == fftc.json("schedule", "fft:16", "-p", 3)
    assert c.schedule(4, tasks="units", layout="transpose") == fftc.json(
        "schedule", "fft:16", "-p", 4, "--tasks", "units", "--layout", "transpose"
    )
    picture = c.draw(processors=4, layout="transpose").render("svg")
    assert "cyclic from stage 3: 12 words sent" in picture
    for other, is_equal in [
        ("dft:16", True),
        ("fft:16,sign=-", False),
        ("fft:8", False),
        ("fft:16,mod=97", True),
    ]:
        assert c.verify(other).to_dict() == fftc.json("verify", "fft:16", "--against", other)
        assert bool(c.verify(fc.Circuit(other))) == is_equal
    assert c.verify("ifft:16").note == "right but for the opposite sign and a scale of 16"


@pytest.mark.parametrize("spec", ["fft:16", "fft:12", "fft:16,radix=4", "horner:5", "conv:4x4"])
def test_networkx_finds_the_same_work_and_depth(spec, tmp_path):
    c = fc.Circuit(spec)
    graph, stats = c.to_networkx(), c.stats()
    assert (len(graph), len(nx.dag_longest_path(graph))) == (stats["work"], stats["depth"])
    assert sum(kind == "adder" for _, kind in graph.nodes(data="kind")) == stats["adders"]
    nx.write_graphml(c.to_networkx(ports=True), tmp_path / "a.graphml")
    assert set(nx.read_graphml(tmp_path / "a.graphml")) == set(c.wires(c.probes()))


def test_a_fault_changes_exactly_its_descendants():
    c = fc.Circuit("fft:16")
    x = c.probes()[0]
    healthy, broken = c.wires(x), c.wires(x, "s2.add5")
    changed = {name for name in healthy if healthy[name] != broken[name]}
    assert changed == {"s2.add5"} | nx.descendants(c.to_networkx(ports=True), "s2.add5")


def test_an_in_place_core_is_the_commands(fftc):
    c = fc.Circuit("fft:16", "q1.15,scale=block", butterflies=2)
    words = ["fft:16", "--arith", c.arith, "--butterflies", 2]
    assert [c.stats()] == fftc.json("stats", *words)
    assert repr(c).endswith("butterflies=2)")
    lines = fftc.text("verilog", *words, "--bidirectional").splitlines()
    assert c.verilog(bidirectional=True).splitlines() == [x for x in lines if "Made by" not in x]
    # The exponent is applied: the sum of sixteen halves is out of the words' range.
    assert c.run([0.5] * 16).tolist() == [8] + [0] * 15
    with pytest.raises(ValueError, match="not both"):
        fc.Circuit("fft:16", lanes=2, butterflies=2)
