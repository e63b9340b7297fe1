"""The FFT butterfly network as a hardware circuit: simulate it, draw it, break it, find the fault.

>>> import fft_circuit as fc
>>> c = fc.Circuit("fft:8")
>>> x = c.probes()
>>> y = c.run(x, faults=["s2.add5"])
>>> d = c.diagnose(inputs=x, observed=y)
>>> d.verdict, d.faults
('located', ['s2.add5'])

`fft:N` computes y[k] = sum(a[j] * exp(+2j*pi*j*k/N)), and `fft:N,sign=-` is `numpy.fft.fft`.
Start with `help(fc.Circuit)`.
"""

from ._native import __version__

__all__ = [
    "Campaign",
    "Circuit",
    "Comparison",
    "Diagnosis",
    "Picture",
    "Upsets",
    "__version__",
    "trace",
]

# The `fftc` command starts from this package, and must not wait for NumPy or `typing` to load.
# So the public names are imported when they are first used.
TYPE_CHECKING = False
if TYPE_CHECKING:
    from ._public import Campaign, Circuit, Comparison, Diagnosis, Picture, Upsets, trace
else:

    def __getattr__(name: str) -> object:
        if name not in __all__:
            raise AttributeError(f"module {__name__!r} has no attribute {name!r}")
        from . import _public

        return getattr(_public, name)

    def __dir__() -> list[str]:
        return sorted({*globals(), *__all__})
