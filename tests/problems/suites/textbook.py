"""The classical and 39-function suites as plain loops over one point, sharing no code with the package."""

from math import cos, e, exp, floor, pi, prod, sin, sqrt


def numbered(x):
    return enumerate(x, start=1)


def ring(x):
    return zip(x, [*x[1:], x[0]], strict=True)


def sphere(x):
    return sum(v**2 for v in x)


def rosenbrock(x):
    return sum(100 * (x[i + 1] - x[i] ** 2) ** 2 + (x[i] - 1) ** 2 for i in range(len(x) - 1))


def rastrigin(x):
    return sum(v**2 - 10 * cos(2 * pi * v) + 10 for v in x)


def ackley(x):
    n = len(x)
    return -20 * exp(-0.2 * sqrt(sphere(x) / n)) - exp(sum(cos(2 * pi * v) for v in x) / n) + 20 + e


def griewank(x):
    return sphere(x) / 4000 - prod(cos(v / sqrt(i)) for i, v in numbered(x)) + 1


def weierstrass(x):
    def series(v):
        return sum(0.5**k * cos(2 * pi * 3**k * (v + 0.5)) for k in range(21))

    return sum(series(v) - series(0) for v in x)


def u(v, a):
    return 100 * (v - a) ** 4 if v > a else 100 * (-v - a) ** 4 if v < -a else 0


def penalised_1(x):
    y = [1 + (v + 1) / 4 for v in x]
    middle = sum((y[i] - 1) ** 2 * (1 + 10 * sin(pi * y[i + 1]) ** 2) for i in range(len(x) - 1))
    return pi / len(x) * (10 * sin(pi * y[0]) ** 2 + middle + (y[-1] - 1) ** 2) + sum(u(v, 10) for v in x)


def penalised_2(x):
    middle = sum((x[i] - 1) ** 2 * (1 + sin(3 * pi * x[i + 1]) ** 2) for i in range(len(x) - 1))
    last = (x[-1] - 1) ** 2 * (1 + sin(2 * pi * x[-1]) ** 2)
    return 0.1 * (sin(3 * pi * x[0]) ** 2 + middle + last) + sum(u(v, 5) for v in x)


def schaffer(a, b):
    return 0.5 + (sin(sqrt(a**2 + b**2)) ** 2 - 0.5) / (1 + 0.001 * (a**2 + b**2)) ** 2


def powell_singular(x):
    return sum(
        (x[i - 1] + 10 * x[i]) ** 2
        + 5 * (x[i + 1] - x[i + 2]) ** 2
        + (x[i] - 2 * x[i + 1]) ** 4
        + 10 * (x[i - 1] - x[i + 2]) ** 4
        for i in range(1, len(x) - 2)
    )


# F16 is here without its noise, and F28 is left to the test of the noise.
BWO = {
    1: lambda x: sum(abs(v) ** (i + 1) for i, v in numbered(x)),
    2: lambda x: x[0] ** 2 + 1e6 * sphere(x[1:]),
    3: lambda x: 1e6 * x[0] ** 2 + sphere(x[1:]),
    4: rosenbrock,
    5: ackley,
    6: griewank,
    7: rastrigin,
    8: lambda x: abs(sphere(x) - len(x)) ** 0.25 + (sphere(x) / 2 + sum(x)) / len(x) + 0.5,
    9: lambda x: abs(sphere(x) ** 2 - sum(x) ** 2) ** 0.5 + (sphere(x) / 2 + sum(x)) / len(x) + 0.5,
    10: lambda x: sum(griewank([rosenbrock(pair)]) for pair in ring(x)),
    11: lambda x: sum(schaffer(*pair) for pair in ring(x)),
    12: lambda x: 1 - sum(cos(10 * v) * exp(-(v**2) / 2) for v in x) / len(x),
    13: sphere,
    14: penalised_1,
    15: penalised_2,
    16: lambda x: sum(i * v**4 for i, v in numbered(x)),
    17: lambda x: sum(sum(x[:i]) ** 2 for i, _ in numbered(x)),
    18: lambda x: max(map(abs, x)),
    19: lambda x: sum(map(abs, x)) + prod(map(abs, x)),
    20: lambda x: sum(floor(v + 0.5) ** 2 for v in x),
    21: lambda x: sum(abs(v * sin(v) + 0.1 * v) for v in x),
    22: lambda x: sum(v**6 * (2 + sin(1 / v)) for v in x if v),
    23: lambda x: 7 * x[0] ** 2 - 6 * sqrt(3) * x[0] * x[1] + 13 * x[1] ** 2,
    24: lambda x: x[0] ** 2 - x[0] * x[1] + x[1] ** 2,
    25: lambda x: sum(i * v**2 for i, v in numbered(x)),
    26: lambda x: sum(floor(abs(v)) for v in x),
    27: lambda x: sum(418.9829 - v * sin(sqrt(abs(v))) for v in x),
    29: lambda x: 0.5 + (sin(sphere(x) ** 2) ** 2 - 0.5) / (1 + 0.001 * sphere(x) ** 2),
    30: lambda x: cos(x[0]) * sin(x[1]) - x[0] / (x[1] ** 2 + 1),
    31: lambda x: abs(sphere(x) + x[0] * x[1]) + abs(sin(x[0])) + abs(cos(x[1])),
    32: lambda x: -200 * exp(-0.02 * sqrt(sphere(x))),
    33: lambda x: sphere(x) + 25 * (sin(x[0]) ** 2 + sin(x[1]) ** 2),
    34: lambda x: x[0] * sin(4 * x[0]) + 1.1 * x[1] * sin(2 * x[1]),
    35: powell_singular,
    36: lambda x: sum(abs(v**5 - 3 * v**4 + 4 * v**3 + 2 * v**2 - 10 * v - 4) for v in x),
    37: lambda x: sum((v**2 - i) ** 2 for i, v in numbered(x)),
    38: lambda x: 1 - cos(2 * pi * sqrt(sphere(x))) + 0.1 * sqrt(sphere(x)),
    39: lambda x: (x[0] - 1) ** 2 + sum((i + 1) * (2 * x[i] ** 2 - x[i - 1]) ** 2 for i in range(1, len(x))),
}

# Each kernel with the paper's shift.
CLASSICAL = {
    1: (sphere, 30),
    2: (BWO[19], 3),
    3: (BWO[17], 30),
    4: (BWO[18], 30),
    5: (rosenbrock, 15),
    6: (BWO[20], 750),
    7: (BWO[16], 0.25),
    8: (lambda x: sum(-(v**2) * sin(sqrt(abs(v))) for v in x), 300),
    9: (rastrigin, 2),
    10: (ackley, 0),
    11: (griewank, 400),
    12: (penalised_1, 30),
    13: (penalised_2, 100),
}


def twice(*items):
    return [item for item in items for _ in range(2)]


CF5_KERNELS = twice(rastrigin, weierstrass, griewank, ackley, sphere)
CF5_STRETCHES = twice(1 / 5, 5 / 0.5, 5 / 100, 5 / 32, 5 / 100)
CF6_WIDTHS = [k / 10 for k in range(1, 11)]
COMPOSITES = {
    1: ([sphere] * 10, [1] * 10, [5 / 100] * 10),
    2: ([griewank] * 10, [1] * 10, [5 / 100] * 10),
    3: ([griewank] * 10, [1] * 10, [1] * 10),
    4: (twice(ackley, rastrigin, weierstrass, griewank, sphere), [1] * 10, twice(5 / 32, 1, 10, 0.05, 0.05)),
    5: (CF5_KERNELS, [1] * 10, CF5_STRETCHES),
    6: (CF5_KERNELS, CF6_WIDTHS, [a * b for a, b in zip(CF6_WIDTHS, CF5_STRETCHES, strict=True)]),
}


def composite(number, x, optima, matrices):
    weights, values = [], []
    for k, (kernel, width, stretch) in enumerate(zip(*COMPOSITES[number], strict=True)):
        weights.append(exp(-sphere(x - optima[k]) / (2 * len(x) * width**2)))
        normaliser = kernel([5 / stretch] * len(x) @ matrices[k])
        values.append(2000 * kernel((x - optima[k]) / stretch @ matrices[k]) / normaliser + 100 * k)
    largest = max(weights)
    weights = [w if w == largest else w * (1 - largest**10) for w in weights]
    return sum(w * value for w, value in zip(weights, values, strict=True)) / sum(weights)
