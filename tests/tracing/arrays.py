"""Right transforms with NumPy: each `fft_` has the sign -, and each `ntt_` is modulo M."""

import numpy as np
from numpy import asarray, concatenate, zeros

M = 998244353


def fft_recursive(x):
    x = np.asarray(x, dtype=complex)
    n = x.shape[0]
    if n == 1:
        return x
    even, odd = fft_recursive(x[::2]), fft_recursive(x[1::2])
    factor = np.exp(-2j * np.pi * np.arange(n) / n)
    return np.concatenate([even + factor[: n // 2] * odd, even + factor[n // 2 :] * odd])


def fft_zeros(x):
    n = len(x)
    if n == 1:
        return x
    even, odd = fft_zeros(x[::2]), fft_zeros(x[1::2])
    y = np.zeros(n, dtype=complex)
    for k in range(n // 2):
        t = np.exp(-2j * np.pi * k / n) * odd[k]
        y[k] = even[k] + t
        y[k + n // 2] = even[k] - t
    return y


def fft_vectorised(x):
    y = np.array(x, np.complex128).reshape(1, -1)
    while y.shape[0] < len(x):
        even, odd = y[:, : y.shape[1] // 2], y[:, y.shape[1] // 2 :]
        factor = np.exp(-1j * np.pi * np.arange(y.shape[0]) / y.shape[0])[:, None]
        y = np.vstack([even + factor * odd, even - factor * odd])
    return y.ravel()


def bit_reversal(n):
    order = np.zeros(n, dtype=int)
    for k in range(1, n):
        order[k] = order[k // 2] // 2 + (k % 2) * (n // 2)
    return order


def fft_views(x):
    n = x.size
    y = x.astype(np.complex128)[bit_reversal(n)]
    angles = np.empty(n // 2)
    angles[:] = -2 * np.pi * np.arange(n // 2) / n
    table = np.exp(1j * angles)
    for half in 2 ** np.arange(int(np.log2(n))):
        blocks = y.reshape(-1, 2, half)
        t = blocks[:, 1] * table[:: n // (2 * half)]
        np.subtract(blocks[:, 0], t, out=blocks[:, 1])
        blocks[:, 0] += t
    return y


def fft_imported_names(x):
    x = asarray(x, complex)
    if len(x) == 1:
        return x
    half = len(x) // 2
    y = zeros(len(x), x.dtype)
    y[0::2] = fft_imported_names(x[:half] + x[half:])
    y[1::2] = fft_imported_names(
        (x[:half] - x[half:]) * np.exp(-1j * np.pi * np.arange(half) / half)
    )
    return concatenate((y,))


def fft_matrix(x):
    import numpy

    k = numpy.arange(len(x))
    return numpy.exp(-2j * numpy.pi * numpy.outer(k, k) / len(x)) @ numpy.array(x, dtype=complex)


def fft_sums(x):
    y, j = np.empty_like(x, dtype=complex), np.arange(len(x))
    for k in j:
        row = np.exp(-2j * np.pi * j * k / len(x))
        y[k] = np.sum(x * row) if k % 2 else np.dot(row, x)
    return y


def fft_parts(x):
    n = len(x)
    re, im = np.zeros(n), np.zeros(n)
    re[:], im[:] = np.real(x)[bit_reversal(n)], x.imag[bit_reversal(n)]
    for half in (2**s for s in range(n.bit_length() - 1)):
        c, s = np.cos(np.pi * np.arange(half) / half), -np.sin(np.pi * np.arange(half) / half)
        for k in range(0, n, 2 * half):
            top, low = slice(k, k + half), slice(k + half, k + 2 * half)
            tr, ti = c * re[low] - s * im[low], c * im[low] + s * re[low]
            re[low], im[low] = re[top] - tr, im[top] - ti
            re[top] += tr
            im[top] += ti
    y = np.empty(n, dtype=complex)
    y.real, y.imag = re, im
    return y


def fft_by_conjugates(x):
    return np.conj(fft_recursive(np.conj(np.roll(x[::-1], 1))))


def ntt_arrays(a):
    a = np.array(a, dtype=np.int64) % M
    n = len(a)
    if n == 1:
        return a
    w = np.array([pow(3, (M - 1) // n * k, M) for k in range(n // 2)])
    even, t = ntt_arrays(a[::2]), w * ntt_arrays(a[1::2]) % M
    y = np.zeros(n, dtype=np.int64)
    y[: n // 2], y[n // 2 :] = (even + t) % M, (even - t) % M
    return y
