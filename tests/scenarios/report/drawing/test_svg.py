"""The SVG of a page's figures, against matplotlib's drawing of the same."""

import io
import re
from xml.etree import ElementTree

import numpy as np
import pytest
from matplotlib.image import imread
from matplotlib.text import Text as MatplotlibText

from scenarios.report.drawing.mpl import to_figure
from scenarios.report.drawing.shapes import Line, Text
from scenarios.report.drawing.sheet import NARROW, WIDE, Drawing, Panel, Place, Sheet
from scenarios.report.drawing.svg import to_svg
from scenarios.report.figures import drawing_of
from scenarios.report.marks import time_axis
from tests.sample_runs import lull

RED = "#ff0000"


def on_a_square_inch(*shapes):
    panel = Panel(has_axes=False, shapes=list(shapes))
    return ElementTree.fromstring(to_svg(Drawing(1, 1, [Place(panel, 0, 0, 1, 1)])))


def strokes(svg):
    """Follow the red path, as a list of the points of each stroke in inches from the top left."""
    (path,) = (each for each in svg.findall(".//{*}path") if each.get("stroke") == RED)
    per_inch = float(svg.get("viewBox").split()[2]) / float(svg.get("width")[:-2]) * 72
    parts = [np.reshape(each.split(), (-1, 2)) for each in path.get("d").split("m")[1:]]
    points = np.concatenate(parts).astype(float).cumsum(axis=0) / per_inch
    return [each.tolist() for each in np.split(points, np.cumsum([*map(len, parts)])[:-1])]


def test_a_line_has_a_gap_wherever_a_value_is_unknown():
    x, y = np.arange(7) / 8, np.array([np.nan, 0, 1, np.inf, np.nan, 0.5, 0.25])
    assert strokes(on_a_square_inch(Line(x, y, colour=RED))) == [
        [[0.125, 1], [0.25, 0]],
        [[0.625, 0.5], [0.75, 0.75]],
    ]


def test_the_steps_of_a_long_line_do_not_drift():
    x = np.linspace(0, 1, 10_001)
    (stroke,) = strokes(on_a_square_inch(Line(x, x**2, colour=RED)))
    np.testing.assert_allclose(stroke, np.column_stack([x, 1 - x**2]), atol=1 / 2000)


def test_any_text_stays_text():
    (text,) = on_a_square_inch(Text(0, 0, "</text><a> &amp; \x00")).findall(".//{*}text")
    assert text.text == "</text><a> &amp; ?"


@pytest.mark.parametrize("name", ["incident", "plans", "system"])
def test_a_figure_has_the_same_words_as_matplotlib_draws(name):
    drawing = drawing_of(lull(), name)
    figure = to_figure(drawing)
    figure.draw_without_rendering()
    shown = (each.get_text() for each in figure.findobj(MatplotlibText) if each.get_visible())
    expected = {line for text in shown for line in text.splitlines()}
    if name == "system":  # Its axes are hidden as a whole.
        expected = {each.get_text() for each in figure.axes[0].texts}
    assert set(re.findall(r">([^<]+)</text>", to_svg(drawing))) == expected


@pytest.mark.filterwarnings("ignore:Glyph")
@pytest.mark.parametrize("width", [WIDE, NARROW])
@pytest.mark.parametrize("name", ["gt", "WWW_MAIN", "gas_turbine_", "Høgås ", "風車"])
def test_a_legend_stays_within_the_figure_as_matplotlib_measures_it(name, width):
    sheet = Sheet([1])
    sheet.panels[0].add(*(Line(np.zeros(1), np.zeros(1), name=f"{name}{n}") for n in range(13)))
    figure = to_figure(sheet.fit(width))
    legend = figure.axes[0].get_legend().get_window_extent()
    assert figure.bbox.contains(legend.x1, legend.y1)


@pytest.mark.parametrize("width", [WIDE, NARROW])
def test_the_last_time_and_a_long_title_stay_within_the_figure(width):
    sheet = Sheet([1])
    time_axis(sheet.panels[0], 0, 10 / 86400)
    sheet.panels[0].x.title = "Unserved energy, MWh (beside each point: devices.battery.max_mw)"
    figure = to_figure(sheet.fit(width))
    figure.draw_without_rendering()
    last, title = figure.axes[0].get_xticklabels()[-1], figure.axes[0].xaxis.label
    assert last.get_text() == "00:00:10"
    assert max(each.get_window_extent().x1 for each in (last, title)) <= figure.bbox.x1


@pytest.mark.slow
@pytest.mark.parametrize("name", ["incident", "plans", "forecast_errors", "system"])
def test_a_browser_shows_what_matplotlib_draws(browser, name):
    drawing, picture = drawing_of(lull(), name), io.BytesIO()
    to_figure(drawing).savefig(picture, format="png", dpi=96)
    expected = imread(io.BytesIO(picture.getvalue()))[..., :3]
    height, width = expected.shape[:2]
    page = browser.new_page(viewport={"width": width, "height": height})
    page.set_content(f'<body style="margin: 0; overflow: hidden">{to_svg(drawing)}')
    shown = imread(io.BytesIO(page.screenshot()))[..., :3]
    # In squares of 16 pixels, which forgives a font or a pixel but no shape that is missing.
    squares = (shown - expected)[: height // 16 * 16].reshape(height // 16, 16, -1, 16, 3)
    assert np.abs(squares.mean(axis=(1, 3))).max() < 0.15
