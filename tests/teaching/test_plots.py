from fractions import Fraction
from xml.etree import ElementTree

import matplotlib
import numpy as np
import pytest
import sympy
from matplotlib.figure import Figure
from scipy.optimize import minimize, minimize_scalar

import hankel_exact as he
from hankel_exact import plots
from tests.support import EXAMPLE_3_9, EXAMPLE_4_10, EXAMPLE_5_7

pytestmark = pytest.mark.filterwarnings("error::RuntimeWarning", "error::UserWarning")


@pytest.fixture
def ax():
    return Figure().add_subplot()


@pytest.fixture
def pair():
    return Figure().subplots(2)


def drawn(ax, label):
    [line] = [line for line in ax.lines if label in line.get_label()]
    return tuple(map(np.asarray, line.get_data()))


def unit(z, size):
    return z ** np.arange(size) / np.linalg.norm(z ** np.arange(size))


@pytest.mark.parametrize(
    ("matrix", "structure"), [(EXAMPLE_3_9, "hankel"), ([[1, 2, -3], [4, "1/2", 1]], "toeplitz")]
)
def test_the_line_shows_F_and_the_roots_of_Q(ax, matrix, structure):
    result = he.approximate(matrix, structure=structure)
    assert plots.frobenius_line(result, ax=ax) is ax
    z, heights = drawn(ax, "|F(z)|")
    assert z[0] < -1e12 and z[-1] > 1e12
    assert heights == pytest.approx(
        abs(sympy.lambdify(he.symbolic.z, he.symbolic.F(matrix, structure=structure))(z))
    )
    roots = sympy.real_roots(he.symbolic.Q(matrix, structure=structure))
    assert sorted(drawn(ax, "stationary")[0]) == pytest.approx(list(map(float, roots)))
    assert drawn(ax, "certified")[1] == pytest.approx([heights.max()] * len(result.solutions))


def test_infinity_is_both_ends_of_the_line(ax):
    plots.frobenius_line(he.approximate([[1, 0], [0, 3]]), ax=ax)
    x, y = drawn(ax, "certified")
    assert sorted(x) == list(ax.get_xlim())
    assert y == pytest.approx([3, 3])


@pytest.mark.parametrize("z", [0.3 + 0.5j, -1.5 + 1j])
def test_the_star_lies_on_the_brightest_spot_of_its_disc(pair, z):
    plots.frobenius_discs(he.approximate(np.outer(unit(z, 3), unit(z, 4))), axes=pair)
    ax, other = pair if abs(z) < 1 else pair[::-1]
    [[x], [y]], mesh = drawn(ax, "certified"), ax.collections[0]
    assert x + 1j * y == pytest.approx(z if abs(z) < 1 else 1 / z)
    brightest = np.unravel_index(mesh.get_array().argmax(), mesh.get_array().shape)
    assert np.asarray(mesh.get_coordinates()[brightest]) == pytest.approx([x, y], abs=0.03)
    assert mesh.get_array().max() == pytest.approx(1, abs=1e-3)
    assert not other.lines


def test_the_spectral_error_is_the_least_over_c(ax):
    A = np.array([[9, 7, 6, 4], [7, -6, 4, 4], [6, 4, 1, 2]])
    plots.spectral_error(he.approximate(A, norm="spectral"), ax=ax)
    for z, error in np.transpose(drawn(ax, "best c"))[::150]:
        H = np.outer(unit(z, 3), unit(z, 4))
        assert error == pytest.approx(
            minimize_scalar(lambda c, H=H: np.linalg.norm(A - c * H, 2), tol=1e-12).fun
        )


@pytest.mark.parametrize("matrix", [EXAMPLE_4_10, EXAMPLE_5_7, [[2, 2], [0, 1]]])
def test_f_rises_to_touch_zero(ax, matrix):
    plots.spectral_f(he.approximate(matrix, norm="spectral"), ax=ax)
    below, at, above = (drawn(ax, label)[1] for label in ("out of reach", "touches", "within reach"))
    assert (below < at).all() and (at < above).all()
    assert below.max() < -1e-4 and abs(at.max()) < 1e-9 and above.max() > 1e-4
    heights = ax.transLimits.transform([[0, curve.max()] for curve in (below, at, above)])[:, 1]
    assert (np.diff([0, *heights, 1]) > 0.05).all(), "a peak is out of view, or lost in another"


def test_the_discs_show_the_least_spectral_error_at_each_complex_z(pair):
    A = np.array([[2, 1j, 0, 1], [1, 1 + 1j, -1, 0], [0, 3, 2j, 1]])
    plots.spectral_discs(he.approximate(A, norm="spectral", digits=6), axes=pair)
    for ax, power in zip(pair, (1, -1), strict=True):
        mesh = ax.collections[0]
        for ring, sector in (5, 20), (40, 130):
            z = (mesh.get_coordinates()[ring : ring + 2, sector : sector + 2].mean((0, 1)) @ [1, 1j]) ** power
            H = np.outer(unit(z, 3), unit(z, 4))
            found = minimize(
                lambda c, H=H: np.linalg.norm(A - (c @ [1, 1j]) * H, 2), [1, 1], method="Nelder-Mead"
            )
            assert mesh.get_array()[ring, sector] == pytest.approx(found.fun, rel=1e-3)


def test_the_regions_of_both_f_meet_at_a_complex_optimum(ax):
    result = he.approximate([[2, "i", 0], [1, "1+i", -1], [0, 3, "2i"]], norm="spectral", digits=12)
    plots.spectral_f(result, ax=ax)
    star = np.ravel(drawn(ax, "certified"))
    assert star @ [1, 1j] == pytest.approx(1 / complex(result.z))
    outlines = [drawn.get_paths()[0].vertices for drawn in ax.collections if not drawn.filled]
    misses = [np.linalg.norm(outline - star, axis=1).min() for outline in outlines]
    assert len(misses) == 6 and max(misses[2:4]) < min(misses[:2] + misses[4:]) / 2


def test_the_intervals_halve_about_the_optimum(ax):
    plots.bisection(he.textbook.approximate(EXAMPLE_5_7, norm="spectral", digits=10), ax=ax, steps=9)
    ends = np.array(ax.collections[0].get_segments())[:, :, 1]
    assert ends[:, 1] - ends[:, 0] == pytest.approx(0.5 ** np.arange(9))
    assert (drawn(ax, "b = x")[1] > 0).all() and (drawn(ax, "a = x")[1] < 0).all()


def test_cadzow_ends_beside_the_optimum(pair):
    run = he.cadzow(EXAMPLE_4_10, doubles=True)
    plots.cadzow_path(run, ax=pair[0])
    assert np.ravel(drawn(pair[0], "limit")) == pytest.approx([1.252213, 4.574811])
    assert np.ravel(drawn(pair[0], "certified")) == pytest.approx([1.225640, 4.568510])
    assert np.interp(1.22564, *drawn(pair[0], "best c")) == pytest.approx(4.568510)
    assert "0.0063 above" in plots.cadzow_errors(run, ax=pair[1]).get_title()


def test_residuals_are_samples_less_fit(pair):
    result = he.fit_exponential([8, 5, None, 1])
    top, bottom = plots.series_fit(result, axes=pair, times=[Fraction(k, 2) for k in range(4)])
    assert drawn(top, "fit")[0].tolist() == [0, 0.5, 1, 1.5]
    assert bottom.lines[0].get_ydata() == pytest.approx([8, 5, np.nan, 1] - result.matrix(), nan_ok=True)


def test_an_exact_fit_shows_no_rounding_as_residual(pair):
    plots.series_fit(he.fit_exponential([Fraction(1, 7) * Fraction(2, 3) ** k for k in range(20)]), axes=pair)
    assert not pair[1].lines[0].get_ydata().any()


@pytest.mark.parametrize(
    ("matrix", "options"),
    [
        ([[0, 0], [0, 0]], {}),
        ([[0, 0], [0, 0]], {"field": "complex"}),
        ([[0, 0], [0, 0]], {"norm": "spectral"}),
        (np.eye(3), {"norm": "spectral"}),
        (np.eye(3), {"norm": "spectral", "field": "complex"}),
        ([[1, 0], [0, "3i"]], {"norm": "spectral"}),
        ([[1, 2], [2, 4]], {"norm": "spectral"}),
        ([["3e400", 1], ["1e400", "2e400"]], {"norm": "spectral"}),
        ([["3e-400", 0], ["1e-400", "2e-400"]], {}),
        ([[1, 0], [0, "3i"]], {}),
        ([[None, 1], [1, 0]], {"allow_missing": True}),
        ([[1, 2], [3, 4]], {"weights": [["1e-400", 1], [1, "1e400"]]}),
        ([[1, 2], [3, 4]], {"weights": [[0, 1], [1, 0]], "field": "complex"}),
    ],
)
def test_degenerate_matrices_are_drawn(tmp_path, matrix, options):
    plots.save_result(he.approximate(matrix, **options), tmp_path / "a.png")
    assert (tmp_path / "a.png").stat().st_size > 10_000


@pytest.mark.parametrize("samples", [[0, 0], [None, 1, 0], [0, 0, 1], ["1e400", "2e400i", "-3e400"]])
def test_degenerate_series_are_drawn(tmp_path, samples):
    plots.save_result(he.fit_exponential(samples), tmp_path / "a.pdf")
    assert (tmp_path / "a.pdf").read_bytes().startswith(b"%PDF")


@pytest.mark.parametrize(
    "matrix", [[[0, 0], [0, 0]], EXAMPLE_5_7, [[1, 0], [0, "3i"]], [["1e400", "2i"], [1, "3e400"]]]
)
def test_degenerate_runs_are_drawn(tmp_path, matrix):
    plots.save_cadzow(he.cadzow(matrix, digits=8), tmp_path / "a.png")
    assert (tmp_path / "a.png").stat().st_size > 10_000


def test_names_stay_text(tmp_path):
    with matplotlib.rc_context({"svg.fonttype": "none"}):
        plots.save_result(
            he.fit_exponential([4, 2, 2]), tmp_path / "a.svg", labels=("$\\frac{$ <b>--", "時\x1b$x$")
        )
    assert {"$\\frac{$ <b>--", "時\\x1b$x$"} <= set(
        ElementTree.parse(tmp_path / "a.svg").getroot().itertext()
    )


def test_the_commands_draw(command, tmp_path):
    for name, data in {"solve": "3 2; 1 5", "fit": "8 4 3 1", "cadzow": "3 2; 1 5"}.items():
        command(name, data, "--plot", f"{name}.svg")
        assert "certified optimum" in (tmp_path / f"{name}.svg").read_text(encoding="utf-8")


def test_the_wrong_kind_of_input_is_refused(ax, tmp_path):
    real, flat = he.approximate(EXAMPLE_5_7), he.approximate(np.eye(2), norm="spectral")
    for call, cause in [
        (lambda: plots.frobenius_line(EXAMPLE_5_7), "needs a result"),
        (lambda: plots.frobenius_line(flat), "not spectral"),
        (lambda: plots.frobenius_line(real, ax=[ax]), "one Matplotlib axes"),
        (lambda: plots.frobenius_discs(real), "frobenius_line"),
        (lambda: plots.spectral_f(flat), "use spectral_error"),
        (lambda: plots.bisection(he.textbook.approximate(np.eye(2), norm="spectral")), "no bisection ran"),
        (lambda: plots.cadzow_path(real), "a run of cadzow"),
        (lambda: plots.series_fit(real), "fit_exponential"),
        (lambda: plots.series_fit(he.fit_exponential([1, 2]), times=[0]), "1 times for 2 samples"),
        (lambda: plots.series_fit(he.fit_exponential([1, 2]), axes=ax), "a pair"),
        (lambda: plots.save_result(real, tmp_path / "a.doc"), "must end in"),
    ]:
        with pytest.raises(he.InputError, match=cause):
            call()
    assert not list(tmp_path.iterdir())
