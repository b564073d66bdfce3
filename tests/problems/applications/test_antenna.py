import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from pymoo_bioinspired.problems import Antenna
from tests.problems.support import random_points, value

UNIFORM = (0.25, 0.75, 1.25, 1.75)


def summed_pattern(antenna, x, cosines):
    """|AF| from the complex sum over all elements."""
    places = [*x, antenna.aperture / 2]
    places += [-place for place in places] + [0.0] * (antenna.n_elements % 2)
    u = cosines - np.cos(np.radians(antenna.steering))
    return abs(sum(np.exp(2j * np.pi * place * u) for place in places)) / len(places)


def dense_level(antenna, x, samples=6001):
    """Walk from the beam to each end of the axis, down to the first minimum, and take the highest beyond."""
    beam = np.cos(np.radians(antenna.steering))
    sides = [summed_pattern(antenna, x, np.linspace(beam, end, samples)) for end in (-1, 1)]
    peaks = [side[np.argmax(rises) :].max() for side in sides if (rises := np.diff(side) > 1e-14).any()]
    return 20 * np.log10(max(peaks) if peaks else min(side[-1] for side in sides))


@pytest.mark.parametrize(
    ("layout", "level"),
    [
        ((0.214654, 0.599824, 1.061166, 1.586966), -19.714),
        (UNIFORM, -12.966),
        ((0.713, 1.595, 0.433, 0.130), -9.644),  # the FDO paper's
        ((0.701, 1.552, 0.402, 0.103), -9.551),  # the IFDO paper's
    ],
)
def test_known_layouts(layout, level):
    assert Antenna().sidelobe_level(layout) == pytest.approx(level, abs=5e-4)


@pytest.mark.parametrize(
    "options",
    [
        {},
        {"steering": 60},
        {"steering": 0},
        {"steering": 155, "n_elements": 7},
        {"n_elements": 4, "aperture": 1.2},
        {"n_elements": 5, "aperture": 0.5},
        {"n_elements": 33, "aperture": 16, "steering": 110},
        {"n_elements": 12, "aperture": 40},
    ],
)
def test_the_level_agrees_with_a_dense_pattern(options):
    antenna = Antenna(min_spacing=0, **options)
    points = random_points(antenna, 16)
    points[8:] *= np.linspace(0.2, 0.9, 8)[:, None]  # crowded at the centre, so the main lobe has shoulders
    assert antenna.evaluate(points)[:, 0] == pytest.approx(
        [dense_level(antenna, x) for x in points], abs=0.005
    )


def test_a_shoulder_ends_the_main_lobe_however_narrow_it_is():
    antenna = Antenna(n_elements=20, aperture=10, min_spacing=0)

    def layout(spread):
        return spread * np.linspace(0.1, 1, 9)

    # Bisect to where the shoulder vanishes and the level jumps.
    low, high = 1.0, 3.0
    for _ in range(22):
        middle = (low + high) / 2
        low, high = (middle, high) if dense_level(antenna, layout(middle), 20_001) > -9 else (low, middle)
    assert dense_level(antenna, layout(low), 20_001) > dense_level(antenna, layout(high), 20_001) + 1
    for spread in (low - 1e-2, low - 1e-4, low, high + 1e-3):
        expected = dense_level(antenna, layout(spread), 20_001)
        assert antenna.sidelobe_level(layout(spread)) == pytest.approx(expected, abs=0.005)


def test_a_grating_lobe_is_as_high_as_the_beam():
    assert Antenna(steering=0).sidelobe_level(UNIFORM) == pytest.approx(0, abs=1e-9)


@given(st.lists(st.floats(0, 2.25), min_size=4, max_size=4), st.permutations(range(4)))
def test_the_penalty_and_the_constraints_agree_with_the_spacing(x, order):
    antenna, explicit = Antenna(), Antenna(constraints="explicit")
    a, b, c, d = sorted(x)
    shortfalls = [0.125 - a, 0.25 - (b - a), 0.25 - (c - b), 0.25 - (d - c), 0.25 - (2.25 - d)]
    level, constraints = explicit.evaluate(np.take(x, order))
    assert constraints == pytest.approx(shortfalls, abs=1e-11)
    assert level == antenna.sidelobe_level(x) <= 0
    violation = np.maximum(shortfalls, 0).sum()
    assert value(antenna, x) == pytest.approx(
        100 * (1 + violation) if constraints.max() > 0 else level.item()
    )


def test_a_gap_of_exactly_the_spacing_is_feasible():
    assert value(Antenna(), [0.125, 0.45, 0.7, 2.0]) < 0  # 0.7 − 0.45 < 0.25 in floating point
    assert value(Antenna(), [0.125, 0.45, 0.7, 2.001]) == pytest.approx(100.1)


def test_an_odd_array_keeps_the_whole_spacing_from_its_centre_element():
    antenna = Antenna(n_elements=7, aperture=3)
    assert antenna.positions([1.0, 0.2]).tolist() == [-1.5, -1, -0.2, 0, 0.2, 1, 1.5]
    assert value(antenna, [1.0, 0.2]) == pytest.approx(105)
    assert antenna.pareto_front() is None


def test_positions_and_pattern():
    antenna = Antenna(steering=70)
    assert antenna.positions(UNIFORM[::-1]) == pytest.approx(np.arange(-2.25, 2.3, 0.5))
    angles = np.linspace(0, 180, 19)
    expected = 20 * np.log10(summed_pattern(antenna, UNIFORM, np.cos(np.radians(angles))))
    assert antenna.pattern(UNIFORM, angles) == pytest.approx(expected, abs=1e-9)
    assert antenna.pattern(UNIFORM, 70) == pytest.approx(0, abs=1e-12)
    assert -300 <= Antenna().pattern(UNIFORM, 0) < -200  # a null


@pytest.mark.parametrize(
    ("options", "error", "message"),
    [
        ({"n_elements": 3}, ValueError, "n_elements must be at least 4"),
        ({"n_elements": 20}, ValueError, "need an aperture of at least 4.75"),
        ({"aperture": 0}, ValueError, "aperture must be above 0"),
        ({"aperture": 1e6}, ValueError, "aperture must be at most 256"),
        ({"steering": -30}, ValueError, "steering must be at least 0"),
        ({"constraints": "hard"}, ValueError, "'penalty', 'explicit'"),
        ({"spacing": 1}, TypeError, "spacing"),
        ({"encoding": "gap"}, ValueError, "encoding must be one of"),
        ({"n_obj": 3}, ValueError, "n_obj must be at most 2"),
        ({"n_obj": 2, "constraints": "penalty"}, ValueError, "on the front"),
    ],
)
def test_bad_options_are_refused(options, error, message):
    with pytest.raises(error, match=message):
        Antenna(**options)


def test_a_bad_layout_is_refused():
    with pytest.raises(ValueError, match="x must hold 4 numbers, not 3"):
        Antenna().positions([1, 2, 3])
    with pytest.raises(ValueError, match=r"between 0 and 2\.25"):
        Antenna().sidelobe_level([0.5, 1, 1.5, 3])


ARRAYS = [{}, {"n_elements": 7, "aperture": 3}, {"n_elements": 64, "aperture": 31.5}, {"aperture": 2.25}]


@given(st.sampled_from(ARRAYS), st.data())
def test_every_point_of_the_gaps_keeps_the_spacing_and_has_its_positions_level(options, data):
    gaps, plain = Antenna(encoding="gaps", **options), Antenna(**options)
    x = data.draw(st.lists(st.floats(0, 1), min_size=gaps.n_var, max_size=gaps.n_var))
    positions = gaps.positions(x)
    assert np.diff(positions).min() >= 0.25 - 1e-12
    assert positions[-1] == gaps.aperture / 2
    assert gaps.describe(x).feasible
    assert value(gaps, x) == value(plain, positions[-1 - plain.n_var : -1]) <= 0


def test_the_spare_length_goes_to_the_gaps_by_their_shares():
    # Five gaps of 0.25 leave 2 wavelengths: a share of 0.2 in the centre, and of 0.1 and 0.3 on each side.
    even = Antenna(n_elements=6, aperture=3.25, encoding="gaps")
    assert np.diff(even.positions([0.2, 0.1, 0.3])) == pytest.approx([0.85, 0.45, 0.65, 0.45, 0.85])
    odd = Antenna(n_elements=5, aperture=3, encoding="gaps")
    assert odd.positions([0, 0.4]) == pytest.approx([-1.5, -0.25, 0, 0.25, 1.5])
    assert odd.positions([0, 0]) == pytest.approx([-1.5, -0.75, 0, 0.75, 1.5])


@pytest.mark.parametrize("encoding", ["positions", "gaps"])
@pytest.mark.parametrize("options", ARRAYS)
def test_the_even_layout_is_evenly_spaced(options, encoding):
    antenna = Antenna(encoding=encoding, **options)
    expected = np.linspace(-0.5, 0.5, antenna.n_elements) * antenna.aperture
    assert antenna.positions(antenna.even_layout()) == pytest.approx(expected)


def test_both_encodings_have_the_same_optimum():
    gaps, plain = Antenna(encoding="gaps"), Antenna()
    assert gaps.positions(gaps.pareto_set()[0]) == pytest.approx(plain.positions(plain.pareto_set()[0]))
    assert gaps.pareto_front() == pytest.approx(plain.pareto_front())


def dense_beamwidth(antenna, x):
    """Walk from the beam towards each end of the axis, until the power is first under a half."""
    edges = []
    for end in (0, 180):
        angles = np.linspace(antenna.steering, end, 4001)
        under = summed_pattern(antenna, x, np.cos(np.radians(angles))) ** 2 < 0.5
        edges.append(angles[under.argmax()] if under.any() else end)
    return edges[1] - edges[0]


@pytest.mark.parametrize(
    "options", [{}, {"steering": 20}, {"steering": 180, "n_elements": 7}, {"n_elements": 16, "aperture": 6}]
)
def test_the_second_objective_is_the_half_power_beamwidth(options):
    antenna = Antenna(n_obj=2, **options)
    points = random_points(antenna, 8)
    points[3:] *= np.array([0.5, 0.3, 0.15, 0.05, 0])[:, None]  # until the pattern falls late, or never
    F, G = antenna.evaluate(points)
    assert F[:, 1] == pytest.approx([dense_beamwidth(antenna, x) for x in points], abs=0.05)
    assert F.tolist() == [[antenna.sidelobe_level(x), antenna.beamwidth(x)] for x in points]
    assert np.array_equal(G, Antenna(constraints="explicit", **options).evaluate(points)[1])
    assert antenna.pareto_front() is None


def test_the_beamwidth_of_an_even_array_solves_the_closed_form():
    antenna = Antenna(n_obj=2, encoding="gaps")
    _, width = antenna.evaluate(antenna.even_layout())
    phase = np.pi / 2 * np.sin(np.radians(width / 2))
    assert np.sin(10 * phase) / (10 * np.sin(phase)) == pytest.approx(0.5**0.5, abs=1e-12)


@pytest.mark.parametrize("options", [{}, {"constraints": "explicit"}, {"n_obj": 2}])
def test_a_layout_that_breaks_the_spacing_is_described_as_infeasible(options):
    description = Antenna(**options).describe((0.701, 1.552, 0.402, 0.103))
    assert not description.feasible
    assert [(gap.name, gap.value) for gap in description.broken] == [("gap 1", pytest.approx(0.022))]
    assert description.objectives[0].value == pytest.approx(-9.551, abs=5e-4)
    assert [objective.unit for objective in description.objectives] == ["dB", "degrees"][
        : options.get("n_obj", 1)
    ]
