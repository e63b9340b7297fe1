"""Seven right FFTs. Each takes a list and w, where w(n, k) is the k-th power of the n-th root."""


def recursive(x, w):
    n = len(x)
    if n == 1:
        return x
    even = recursive(x[0::2], w)
    odd = recursive(x[1::2], w)
    y = [0] * n
    for k in range(n // 2):
        t = w(n, k) * odd[k]
        y[k] = even[k] + t
        y[k + n // 2] = even[k] - t
    return y


def iterative(x, w):
    n = len(x)
    j = 0
    for i in range(1, n):
        bit = n >> 1
        while j & bit:
            j ^= bit
            bit >>= 1
        j ^= bit
        if i < j:
            x[i], x[j] = x[j], x[i]
    m = 2
    while m <= n:
        for start in range(0, n, m):
            turn = 1
            for k in range(m // 2):
                u = x[start + k]
                t = turn * x[start + k + m // 2]
                x[start + k] = u + t
                x[start + k + m // 2] = u - t
                turn = turn * w(m, 1)
        m *= 2
    return x


def in_frequency(x, w):
    n = len(x)
    half = n // 2
    while half >= 1:
        for start in range(0, n, 2 * half):
            for k in range(half):
                u = x[start + k]
                v = x[start + k + half]
                x[start + k] = u + v
                x[start + k + half] = (u - v) * w(2 * half, k)
        half //= 2
    order = [0]
    while len(order) < n:
        order = [2 * k for k in order] + [2 * k + 1 for k in order]
    return [x[k] for k in order]


def stockham(x, w):
    y = [0] * len(x)
    n = len(x)
    s = 1
    while n > 1:
        m = n // 2
        for p in range(m):
            for q in range(s):
                a = x[q + s * p]
                b = x[q + s * (p + m)]
                y[q + s * 2 * p] = a + b
                y[q + s * (2 * p + 1)] = (a - b) * w(n, p)
        x, y = y, x
        n = m
        s *= 2
    return x


def radix_3(x, w):
    n = len(x)
    if n == 1:
        return x
    parts = [radix_3(x[r::3], w) for r in range(3)]
    y = [0] * n
    third = n // 3
    for k in range(third):
        a = parts[0][k]
        b = parts[1][k] * w(n, k)
        c = parts[2][k] * w(n, 2 * k)
        y[k] = a + b + c
        y[k + third] = a + w(3, 1) * b + w(3, 2) * c
        y[k + 2 * third] = a + w(3, 2) * b + w(3, 1) * c
    return y


def radix_4(x, w):
    n = len(x)
    if n == 1:
        return x
    parts = [radix_4(x[r::4], w) for r in range(4)]
    y = [0] * n
    q = n // 4
    for k in range(q):
        a, b, c, d = [parts[r][k] * w(n, r * k) for r in range(4)]
        y[k] = a + c + (b + d)
        y[k + q] = a - c + w(4, 1) * (b - d)
        y[k + 2 * q] = a + c - (b + d)
        y[k + 3 * q] = a - c - w(4, 1) * (b - d)
    return y


def split_radix(x, w):
    n = len(x)
    if n == 1:
        return x
    if n == 2:
        return [x[0] + x[1], x[0] - x[1]]
    even = split_radix(x[0::2], w)
    first = split_radix(x[1::4], w)
    third = split_radix(x[3::4], w)
    y = [0] * n
    q = n // 4
    for k in range(q):
        a = w(n, k) * first[k]
        b = w(n, 3 * k) * third[k]
        y[k] = even[k] + (a + b)
        y[k + 2 * q] = even[k] - (a + b)
        y[k + q] = even[k + q] + w(4, 1) * (a - b)
        y[k + 3 * q] = even[k + q] - w(4, 1) * (a - b)
    return y
