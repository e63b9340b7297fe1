"""`Circuit`, from which all the work starts."""

from __future__ import annotations

import functools
import json
import math
import os
from collections.abc import Callable, Iterable, Mapping
from typing import TYPE_CHECKING, Any

import numpy as np
from numpy.typing import ArrayLike

from . import _arguments as check
from . import _arrays, _graph, _native
from ._arguments import Faults, FaultsByVector
from ._arrays import Array, Device, Locator
from ._results import Campaign, Comparison, Diagnosis, Picture, Upsets

if TYPE_CHECKING:
    import networkx


class Circuit:
    """A circuit in one arithmetic. It never changes, and threads may share it.

    Args:
        circuit: A spec such as `fft:64,dif,sign=-`, or the path of a netlist.
        arith: `f64`, `f32`, fixed point such as `q1.15,scale=half`, or `mod:17`. The default is
            the circuit's own modulus if it has one, and otherwise `f64`.
        lanes: Folds the circuit onto hardware that takes this many samples on each clock.
        feedback: With several lanes, uses feedback butterflies in place of commutators.
        butterflies: Folds it in place instead: one memory, and this many butterflies for all stages.

    >>> c = Circuit("fft:4")
    >>> c
    Circuit('fft:4', arith='f64')
    >>> c.inputs, c.outputs, c.stages
    (4, 4, 2)
    """

    def __init__(
        self,
        circuit: str | os.PathLike[str],
        arith: str | None = None,
        lanes: int | None = None,
        *,
        feedback: bool = False,
        butterflies: int | None = None,
    ) -> None:
        self._options = _options(arith, lanes, feedback, butterflies)
        if isinstance(circuit, os.PathLike):
            self._design = _native.Design.read(os.fspath(circuit), self._options)
        elif not isinstance(circuit, str):
            raise TypeError(f"circuit must be a spec such as 'fft:8', or a path, not {circuit!r}")
        elif "\n" in circuit.strip():
            raise ValueError(
                "circuit has several lines; for a netlist's text use Circuit.from_netlist"
            )
        else:
            self._design = _native.Design.named(circuit, self._options)

    @classmethod
    def from_netlist(
        cls,
        text: str,
        arith: str | None = None,
        lanes: int | None = None,
        *,
        feedback: bool = False,
        butterflies: int | None = None,
    ) -> Circuit:
        """The circuit of a netlist's text, in either format. The other arguments are `Circuit`'s.

        >>> text = Circuit("fft:2").netlist().replace("w2^0", "w2^1")
        >>> Circuit.from_netlist(text).run([5, 2]).real
        array([3., 7.])
        """
        options = _options(arith, lanes, feedback, butterflies)
        return _wrap(_native.Design.parse(check.text("text", text), options), options, cls)

    @property
    def name(self) -> str:
        """The spec that built the circuit, or the name in its netlist."""
        return self._design.name

    @property
    def about(self) -> str:
        """What the circuit computes, with its sign, order and scale."""
        return self._design.about

    @property
    def inputs(self) -> int:
        """The number of samples in an input vector."""
        return self._design.inputs

    @property
    def outputs(self) -> int:
        """The number of samples in an output vector."""
        return self._design.outputs

    @property
    def stages(self) -> int:
        """The number of stages."""
        return self._design.stages

    @property
    def arith(self) -> str:
        """The arithmetic, with the modulus and the root that were chosen."""
        return self._design.arith

    @property
    def modulus(self) -> int | None:
        """M, if the arithmetic is modular."""
        return self._design.modulus

    @property
    def lanes(self) -> int | None:
        """The number of samples on each clock, if the circuit is folded."""
        lanes: int | None = self._options["lanes"]
        return lanes

    @property
    def butterflies(self) -> int | None:
        """The number of physical butterflies, if the circuit is folded in place."""
        butterflies: int | None = self._options["butterflies"]
        return butterflies

    @property
    def latency(self) -> int:
        """The ticks from a vector going in to its result coming out."""
        return self._design.latency

    @property
    def scale(self) -> float:
        """The outputs are the circuit's results times this. It is 1 unless stages halve."""
        return self._design.scale

    def run(
        self,
        inputs: ArrayLike,
        faults: Faults | FaultsByVector | None = None,
        *,
        noise: float = 0.0,
        seed: int = 0,
    ) -> Array:
        """The outputs for inputs of shape (..., N): complex numbers, or modulo M integers.

        With `scale=block`, each vector's words are already multiplied by 2 to its exponent.

        Args:
            inputs: The vectors, which enter the circuit one after another. Modulo M they are
                reduced. A fixed-point overflow inside the circuit gives a `RuntimeWarning`.
            faults: Faults such as `s2.add5` and `s2.mul7:twiddle=3`, or causes such as
                `s3.mul:conj`. A list of lists gives each vector its own faults.
            noise: The root mean square of complex Gaussian noise to add to each output.
            seed: The seed of that noise.

        >>> c = Circuit("fft:4")
        >>> c.run([0, 18, -15, 3]).tolist()
        [(6+0j), (15+15j), (-36+0j), (15-15j)]
        >>> c.run([[1, 0, 0, 0]] * 3, faults=[[], ["s1.add0"], ["s2.add3"]]).real
        array([[1., 1., 1., 1.],
               [0., 1., 0., 1.],
               [1., 1., 1., 0.]])
        >>> Circuit("fft:4", arith="mod:17,generator=5").run([5, 4, 3, 2])
        array([14, 11,  2, 10])
        """
        samples, batch = _arrays.flatten("inputs", inputs, self.inputs, self._design)
        chips = check.faults_by_chip(faults, math.prod(batch))
        outputs = _native.run(
            self._design, samples, chips, check.real("noise", noise), check.integer("seed", seed)
        )
        return _arrays.shaped(outputs, (*batch, self.outputs), self._design)

    def wires(
        self, inputs: ArrayLike, faults: Faults | FaultsByVector | None = None
    ) -> dict[str, Array]:
        """The values on every wire, by name: the inputs, each unit's result, and the outputs.

        The arguments are those of `run`. For inputs of shape (..., N), each value has shape (...).

        >>> wires = Circuit("fft:2").wires([[5, 2], [1, 1]])
        >>> list(wires)
        ['a0', 'a1', 's1.mul1', 's1.add0', 's1.add1', 'y0', 'y1']
        >>> wires["s1.add1"].real
        array([3., 0.])
        """
        samples, batch = _arrays.flatten("inputs", inputs, self.inputs, self._design)
        chips = check.faults_by_chip(faults, math.prod(batch))
        names, values = _native.wires(self._design, samples, chips)
        values = _arrays.shaped(values, (*batch, len(names)), self._design)
        return dict(zip(names, np.moveaxis(values, -1, 0), strict=True))

    def probes(self, count: int | None = None, *, bits: bool = False, seed: int = 0) -> Array:
        """Input vectors that exercise every adder, of shape (count, N).

        Args:
            count: The number of vectors. The default is as few as will do.
            bits: Adds vectors on which any stuck bit of an adder changes an output, in fixed
                point or modulo M.
            seed: The seed of their random phases.

        >>> Circuit("fft:8").probes().shape
        (1, 8)
        """
        if bits and count is not None:
            raise ValueError("bits=True chooses the number of vectors; leave out count")
        count = check.optional_integer("count", count, 1)
        samples = _native.probes(self._design, count, bool(bits), check.integer("seed", seed))
        return _arrays.input_vectors(samples, self.inputs, self._design)

    def diagnose(
        self,
        inputs: ArrayLike | None = None,
        observed: ArrayLike | None = None,
        *,
        device: Device | None = None,
        function: Callable[..., object] | None = None,
        inject: Faults | None = None,
        probes: int | None = None,
        once: bool = False,
        shrink: bool = False,
        max_faults: int = 8,
        any_convention: bool = False,
        bit_exact: bool = False,
        noise: float = 0.0,
        seed: int = 0,
        trial: int = 0,
        timeout: float = 10.0,
    ) -> Diagnosis:
        """Finds what is broken in a chip, from its inputs and outputs alone.

        Give the chip as one of `observed`, `device`, `function` and `inject`.

        Args:
            inputs: Vectors of shape (..., N). Only `observed` needs them; the default is probes.
            observed: The chip's outputs for those inputs.
            device: A function from one input vector, as an array, to its output vector. It is
                probed until the verdict is certain, and then measured. Its exceptions propagate.
            function: An FFT written in Python, as for `trace`. It is a device that is also traced
                at the smallest size that fails, and the result's `source` has its first wrong
                operation. An exception or a hang in it is reported there too.
            inject: Faults for a simulated chip, which are hidden from the diagnosis.
            probes: Sends exactly this many probes, and measures nothing.
            once: Sends only `inputs`, with no probe to confirm what they show.
            shrink: States that the device takes shorter vectors too, so that the smallest size
                that fails is found. A smaller size at which it raises an exception is skipped.
            max_faults: Looks for up to this many faults at once.
            any_convention: Gives the verdict under whichever sign, order, scale and structure fit.
            bit_exact: Counts any difference from the circuit's words, however small.
            noise: The root-mean-square noise on each output. With `inject`, that much is added.
            seed: The seed of the probes and the noise.
            trial: With `inject`, draws the noise of this trial of a campaign.
            timeout: The seconds that `function` may take for each batch of vectors.

        >>> c = Circuit("fft:8,sign=-")
        >>> c.diagnose(device=np.fft.fft)
        <Diagnosis: healthy>
        >>> x = c.probes()
        >>> c.diagnose(inputs=x, observed=c.run(x, faults=["s2.add5"]))
        <Diagnosis: located s2.add5>
        """
        if sum(chip is not None for chip in (observed, device, function, inject)) != 1:
            raise TypeError("give exactly one of observed, device, function and inject")
        if inputs is None and (observed is not None or once):
            raise TypeError(f"{'once' if once else 'observed'} needs inputs")
        if inputs is not None and probes is not None:
            raise TypeError("give inputs or probes, not both")
        if shrink and (device is function is None or once or probes is not None):
            raise TypeError("shrink needs device, and neither probes nor once")
        if function is not None:
            check.function("function", function)
        options = {
            "inject": check.faults("inject", inject),
            "probes": check.optional_integer("probes", probes, 1),
            "once": bool(once),
            "shrink": bool(shrink),
            "max_faults": check.integer("max_faults", max_faults),
            "any_convention": bool(any_convention),
            "bit_exact": bool(bit_exact),
            "noise": check.real("noise", noise),
            "seed": check.integer("seed", seed),
            "trial": check.integer("trial", trial),
            "timeout": check.seconds("timeout", timeout),
        }
        report = _native.diagnose(
            self._design,
            self._flat("inputs", inputs, self.inputs),
            self._flat("observed", observed, self.outputs),
            None if device is None else _arrays.flat_device(device, self._design),
            function,
            options,
        )
        traced = report["circuit"] and _wrap(report["circuit"], _options(None))
        return Diagnosis(report, traced)

    def campaign(
        self,
        model: str | Iterable[str] = "zero",
        *,
        faults: int | Iterable[int] = 1,
        snr: float | Iterable[float] | None = None,
        probes: int | Iterable[int] | None = None,
        trials: int | None = None,
        inputs: ArrayLike | None = None,
        locator: Locator | None = None,
        max_faults: int | None = None,
        bit_exact: bool = False,
        shard: str | None = None,
        seed: int = 0,
        threads: int | None = None,
    ) -> Campaign:
        """Injects many faults, diagnoses each, and counts the outcomes.

        `model`, `faults`, `snr` and `probes` each take a list too, and every combination is run.

        Args:
            model: The kind of fault, such as `zero`, `gain`, `mul:twiddle` or `s*.mul:conj`.
            faults: The number of faults at once. With 0, the trials count false alarms.
            snr: Adds noise this many decibels below the signal.
            probes: The number of probes in each trial. The default is as many as the diagnosis
                asks for, and for a locator those of `probes()`.
            trials: Samples this many sets of faults. The default is every set once.
            inputs: Grades these vectors, in place of the probes.
            locator: Your own method, which is scored on the same faults, probes and noise. It is
                called as `locator(inputs, observed)`, with a row for each probe. It returns the
                units or faults that it blames, `[]` for a healthy chip, or `None` if it cannot tell.
            max_faults: Looks for up to this many faults. The default is 8, or `faults` if larger.
            bit_exact: Counts any difference from a healthy chip's words.
            shard: Runs only a share of the trials: `2/8` is the second of eight.
            seed: The seed of the faults, the probes and the noise.
            threads: The result is the same on any number. The default is all cores.

        >>> c = Circuit("fft:8")
        >>> c.campaign().to_dict()["rows"][0]["exact"]
        24
        >>> c.campaign(locator=lambda inputs, observed: ["s2.add5"]).to_dict()["rows"][0]["exact"]
        1
        """
        if inputs is not None and probes is not None:
            raise TypeError("give inputs or probes, not both")
        models = [
            text for item in check.listed(model) for text in check.text("model", item).split(",")
        ]
        counts = [check.integer("faults", count) for count in check.listed(faults)]
        if not models or not counts:
            raise ValueError("model and faults each need at least one value")
        options = {
            "model": models,
            "faults": counts,
            "snr": [check.real("snr", ratio) for ratio in check.listed(snr)],
            "probes": [check.integer("probes", count, 1) for count in check.listed(probes)],
            "trials": check.optional_integer("trials", trials, 1),
            "max_faults": check.optional_integer("max_faults", max_faults),
            "bit_exact": bool(bit_exact),
            "shard": check.optional_text("shard", shard),
            "seed": check.integer("seed", seed),
            "threads": check.optional_integer("threads", threads, 1),
        }
        report = _native.campaign(
            self._design,
            self._flat("inputs", inputs, self.inputs),
            None if locator is None else _arrays.flat_locator(locator, self._design),
            options,
        )
        return Campaign(report)

    def upset(
        self,
        trials: int = 10_000,
        *,
        flips: int = 1,
        tolerance: float | str | Iterable[float | str] | None = None,
        threshold: float | str | Iterable[float | str] | None = None,
        inputs: ArrayLike | None = None,
        healthy_vectors: int | None = None,
        shard: str | None = None,
        seed: int = 0,
        threads: int | None = None,
    ) -> Upsets:
        """Flips random bits of the core's registers and memories, and counts the outcomes.

        `tolerance` and `threshold` are magnitudes in the units of the outputs, or in fixed point
        text such as `64lsb`. Each takes a list too, and every combination gets a row.

        Args:
            trials: The number of trials.
            flips: The different bits that flip in each trial, all on one tick.
            tolerance: The largest error in an output that does no harm. The default is 0.
            threshold: The largest checksum that raises no alarm. The default is 3.5 times the
                root-mean-square checksum of a healthy core.
            inputs: The stream that the core works on, and that false alarms are counted on. The
                default is random vectors at half scale.
            healthy_vectors: The number of random vectors that false alarms are counted on.
            shard: Runs only a share of the trials: `2/8` is the second of eight.
            seed: The seed of the inputs, the ticks and the bits.
            threads: The result is the same on any number. The default is all cores.

        >>> row = Circuit("fft:16,check=1").upset(1000, tolerance=1e-9).to_dict()["rows"][0]
        >>> row["trials"], row["silent"], row["detection"]
        (1000, 0, 1.0)
        """
        if inputs is not None and healthy_vectors is not None:
            raise TypeError("give inputs or healthy_vectors, not both")
        options = {
            "trials": check.integer("trials", trials, 1),
            "flips": check.integer("flips", flips, 1),
            "tolerance": [check.size("tolerance", size) for size in check.listed(tolerance)],
            "threshold": [check.size("threshold", size) for size in check.listed(threshold)],
            "healthy_vectors": check.optional_integer("healthy_vectors", healthy_vectors, 1),
            "shard": check.optional_text("shard", shard),
            "seed": check.integer("seed", seed),
            "threads": check.optional_integer("threads", threads, 1),
        }
        flat = self._flat("inputs", inputs, self.inputs)
        return Upsets(_native.upset(self._design, flat, options))

    def draw(
        self,
        input: ArrayLike | None = None,
        faults: Faults | None = None,
        *,
        style: str = "flow",
        theme: str = "colour",
        twiddles: str | None = None,
        notation: str = "algorithms",
        letters: str | None = None,
        font_size: float | None = None,
        exact: bool = False,
        blank: str | None = None,
        title: str | None = None,
        labels: bool = True,
        caption: bool = True,
        step: int | None = None,
        critical_path: bool = False,
        processors: int | None = None,
        layout: str | None = None,
        names: bool = False,
        binary: bool = False,
        binding: bool = False,
        only_stages: int | tuple[int, int] | range | None = None,
        only_rows: int | tuple[int, int] | range | None = None,
        cone: str | None = None,
        heat: Mapping[str, float] | None = None,
        heat_legend: str = "share",
    ) -> Picture:
        """A picture of the circuit, or if it is folded its block diagram.

        Args:
            input: One vector, whose values are written on the wires; or `"symbols"` for formulas.
            faults: Marks these faults or causes, and the wires that they affect.
            style: `flow`, `signal-flow`, `box` or `recursive`; `graph`, which Graphviz lays out; or
                another figure: `tree`, `roots`, `butterfly` or `outline`.
            theme: `colour` or `mono`.
            twiddles: Labels them as powers of each `stage`'s root, of one `common` root, or as
                `numbers`. The default is `stage`, or in `dsp` notation `common`.
            notation: `algorithms`, or `dsp` for x[n], X[k] and W.
            letters: Your own for the inputs and the outputs, as in `"f,F"`.
            font_size: That of the ports' labels in points. Other text is in proportion.
            exact: Writes values with radicals, and not rounded.
            blank: Draws boxes in place of the `values`, the `twiddles`, or `values,twiddles`.
            title: A heading above the picture.
            labels: Whether ports, twiddles and stages are labelled.
            caption: Whether the key and the definition stand under the picture.
            step: Stops the clock after this many ticks, and marks the stage that fires.
            critical_path: Highlights the longest chain of units.
            processors: Colours the rows by processor, and marks the wires that cross between them.
            layout: How the rows are given to those: `block` (the default), `cyclic` or `transpose`.
            names: Writes each unit's name beside it.
            binary: Writes indices in binary, to show the bit reversal.
            binding: If it is folded, draws the graph, with the unit and the tick of each node.
                A block diagram cannot show `input`, `cone` and the like, so those need this.
            only_stages: The first and the last stage to draw, counted from 1, or a `range`.
            only_rows: The first and the last row to draw, counted from 0, or a `range`.
            cone: Draws only this unit, all that feeds it and all that it feeds.
            heat: Shades units, by name, with a share from 0 to 1.
            heat_legend: What that share is.

        >>> picture = Circuit("fft:8").draw(faults=["s2.add5"])
        >>> "s2.add5 is stuck at zero" in picture.render("svg")
        True
        """
        symbols = isinstance(input, str) and input == "symbols"
        samples = self._flat("input", None if symbols else input, self.inputs)
        if samples is not None and len(samples) != self.inputs:
            raise ValueError(f"input must be one vector, not {len(samples) // self.inputs}")
        shares = [
            (check.text("a key of heat", unit), check.real("a value of heat", share))
            for unit, share in dict({} if heat is None else heat).items()
        ]
        if not all(0 <= share <= 1 for _, share in shares):
            raise ValueError("the values of heat must be from 0 to 1")
        if layout is not None and processors is None:
            raise ValueError("layout needs a number of processors")
        options = {
            "faults": check.faults("faults", faults),
            "style": check.text("style", style),
            "theme": check.text("theme", theme),
            "twiddles": check.optional_text("twiddles", twiddles),
            "notation": check.text("notation", notation),
            "letters": check.optional_text("letters", letters),
            "font_size": None if font_size is None else check.real("font_size", font_size),
            "exact": bool(exact),
            "symbols": symbols,
            "blank": [] if blank is None else check.text("blank", blank).split(","),
            "title": check.optional_text("title", title),
            "labels": bool(labels),
            "caption": bool(caption),
            "step": check.optional_integer("step", step, bits=32),
            "critical_path": bool(critical_path),
            "processors": check.optional_integer("processors", processors, 1),
            "layout": "block" if layout is None else check.text("layout", layout),
            "names": bool(names),
            "binary": bool(binary),
            "binding": bool(binding),
            "only_stages": check.span("only_stages", only_stages),
            "only_rows": check.span("only_rows", only_rows),
            "cone": check.optional_text("cone", cone),
            "heat": shares,
            "heat_legend": check.text("heat_legend", heat_legend),
        }
        # The picture may be saved after the caller has changed the array.
        samples = None if samples is None else samples.copy()
        return Picture(functools.partial(_native.draw, self._design, samples, options))

    def stats(self) -> dict[str, Any]:
        """The work and the depth, and if it is folded the hardware: a row of `fftc stats --json`.

        >>> stats = Circuit("fft:8").stats()
        >>> stats["adders"], stats["multipliers"], stats["depth"]
        (24, 12, 6)
        """
        result: dict[str, Any] = json.loads(_native.stats(self._design))
        return result

    def schedule(
        self, processors: int, *, tasks: str = "nodes", layout: str | None = None
    ) -> dict[str, Any]:
        """A greedy schedule on a number of processors, as `fftc schedule --json` gives it.

        Args:
            processors: How many tasks can run in one step.
            tasks: `nodes`, such as butterflies, or `units`, which are adders and multipliers.
            layout: Also counts the words sent if rows go to processors as `block`, `cyclic` or
                `transpose`.

        >>> Circuit("fft:8").schedule(4)["speedup"]
        4.0
        >>> [Circuit("fft:16").schedule(p, layout="block")["words_sent"] for p in (1, 2, 4)]
        [0, 16, 32]
        """
        processors = check.integer("processors", processors, 1)
        tasks, layout = check.text("tasks", tasks), check.optional_text("layout", layout)
        text = _native.schedule(self._design, processors, tasks, layout)
        result: dict[str, Any] = json.loads(text)
        return result

    def verify(
        self,
        against: Circuit | str | os.PathLike[str],
        *,
        tolerance: float | None = None,
        seed: int = 0,
    ) -> Comparison:
        """Whether another circuit computes the same outputs, on random inputs from `seed`.

        Both run in this circuit's `arith`, or in the other's if only that was given one.
        `tolerance` allows that absolute error in an output.

        >>> Circuit("fft:8,dif").verify("dft:8")
        <Comparison: equal>
        """
        other = (
            against if isinstance(against, Circuit) else Circuit(against, self._options["arith"])
        )
        tolerance = None if tolerance is None else check.real("tolerance", tolerance)
        return Comparison(
            *_native.verify(self._design, other._design, tolerance, check.integer("seed", seed))
        )

    def netlist(self, format: str = "net") -> str:
        """The netlist, as `net` with one node on each line, or as `json`.

        >>> "s1.add0 s1.add1 = butterfly a0 a1 twiddle=w2^0" in Circuit("fft:2").netlist()
        True
        """
        if format not in ("net", "json"):
            raise ValueError(f"format must be 'net' or 'json', not {format!r}")
        return _native.netlist(self._design, format == "json")

    def verilog(
        self,
        name: str | None = None,
        *,
        axis: bool = False,
        tlast: bool = False,
        bidirectional: bool = False,
        threshold: float | str | None = None,
    ) -> str:
        """The circuit as a Verilog core. Without an `arith` or a modulus, it computes in `q1.15`.

        Args:
            name: The module's name. The default comes from the circuit's.
            axis: If it is folded, gives the module `NAME_axis`, which has AXI4-Stream ports.
            tlast: Gives that module, with `s_axis_tlast` too.
            bidirectional: With `butterflies`, adds a pin that chooses the inverse transform.
            threshold: With `check=`, the largest checksum that does not raise `alarm`, such as
                0.001 or `40lsb`. The default is 3.5 times the root-mean-square checksum
                of a healthy core.

        >>> "module fft8 (" in Circuit("fft:8").verilog()
        True
        """
        return self._core(name, axis, tlast, bidirectional, threshold, None)

    def testbench(
        self,
        name: str | None = None,
        *,
        axis: bool = False,
        tlast: bool = False,
        bidirectional: bool = False,
        threshold: float | str | None = None,
        seed: int = 0,
    ) -> str:
        """A self-checking testbench for what `verilog` gives, with random vectors from `seed`.

        >>> "module fft8_tb;" in Circuit("fft:8").testbench()
        True
        """
        return self._core(name, axis, tlast, bidirectional, threshold, check.integer("seed", seed))

    def _core(
        self,
        name: str | None,
        axis: bool,
        tlast: bool,
        bidirectional: bool,
        threshold: float | str | None,
        testbench_seed: int | None,
    ) -> str:
        options = {
            "name": check.optional_text("name", name),
            "axis": bool(axis),
            "tlast": bool(tlast),
            "bidirectional": bool(bidirectional),
            "threshold": None if threshold is None else check.size("threshold", threshold),
            "testbench_seed": testbench_seed,
        }
        return _native.verilog(self._design, options)

    def to_networkx(self, *, ports: bool = False) -> networkx.DiGraph[str]:
        """A directed graph with a node for each unit, and an edge to each unit that reads it.

        A node has the unit's name, and the attributes `kind`, `operation`, `stage`, `row`,
        `operands` and `constant`. With `ports`, inputs, constants and outputs are nodes too.

        >>> graph = Circuit("fft:8").to_networkx()
        >>> len(graph), list(graph.successors("s2.add5"))
        (36, ['s3.mul5'])
        >>> graph.nodes["s3.mul5"]["constant"]
        'w8^1'
        """
        return _graph.to_networkx(self._design, ports)

    def _flat(self, name: str, values: ArrayLike | None, length: int) -> Array | None:
        return None if values is None else _arrays.flatten(name, values, length, self._design)[0]

    def __repr__(self) -> str:
        folding = "" if self.lanes is None else f", lanes={self.lanes}"
        folding += ", feedback=True" if self._options["feedback"] else ""
        folding += "" if self.butterflies is None else f", butterflies={self.butterflies}"
        return f"Circuit({self._design.label!r}, arith={self.arith!r}{folding})"

    def __reduce__(self) -> tuple[Callable[[str], Circuit], tuple[str]]:
        if self._design.is_spec:
            return functools.partial(Circuit, **self._options), (self._design.label,)
        return functools.partial(Circuit.from_netlist, **self._options), (self.netlist(),)


def trace(
    function: Callable[..., object], size: int, arith: str | None = None, *, timeout: float = 10.0
) -> Circuit:
    """The circuit of the additions and multiplications that a function does on `size` inputs.

    Args:
        function: Takes a list or an array, and returns one or changes it in place.
        size: The number of inputs.
        arith: The circuit's arithmetic. With `mod:M`, the function gets integers. The default is
            the M of the function's `% M`, and otherwise `f64`.
        timeout: The seconds that the function may take.

    Raises:
        ValueError: The function failed, or did something that no circuit can, on the line named.
        TimeoutError: It was still running on the line named.

    >>> c = trace(lambda x: [x[0] + 1j * x[1], x[0] - 1j * x[1]], 2)
    >>> c.stats()["butterflies"], c.run([1, 2])
    (1, array([1.+2.j, 1.-2.j]))
    """
    check.function("function", function)
    options, seconds = _options(arith), check.seconds("timeout", timeout)
    return _wrap(_native.trace(function, check.integer("size", size, 1), seconds, options), options)


def _wrap(design: _native.Design, options: dict[str, Any], cls: type[Circuit] = Circuit) -> Circuit:
    circuit = cls.__new__(cls)
    circuit._design, circuit._options = design, options
    return circuit


def _options(
    arith: str | None,
    lanes: int | None = None,
    feedback: bool = False,
    butterflies: int | None = None,
) -> dict[str, Any]:
    if feedback and lanes is None:
        raise TypeError("feedback needs lanes")
    return {
        "arith": check.optional_text("arith", arith),
        "lanes": check.optional_integer("lanes", lanes, 1),
        "feedback": bool(feedback),
        "butterflies": check.optional_integer("butterflies", butterflies, 1),
    }
