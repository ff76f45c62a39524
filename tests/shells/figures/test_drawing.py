"""The picture: where points land, and that labels can be read."""

import subprocess
import sys

import numpy as np
import pytest
from matplotlib.lines import Line2D

from adam.errors import AdamError
from tests.shells.figures import gallery
from tests.shells.figures.pictures import clashes, drawn, texts
from tlf.render.model import Plot
from tlf.shells import AdamData, make
from tlf.shells.figures import SHELLS, axes
from tlf.shells.figures.chart import Chart, Panel, Trace, style
from tlf.shells.figures.label import Label
from tlf.spec import load_displays

HOURS = [0, 0.5, 1, 2, 4, 8, 24, 168, 672, 2016, 4536]
AXES = {
    "few": axes.named(["Baseline", "Week 2"]),
    "long": axes.named([f"Session 2 Day {day}, Before Fluid Sampling" for day in range(9)]),
    "many": axes.named([f"Day {day}, 6 h after Dose" for day in range(45)]),
    "one word": axes.named(["X" * 90, "Y"]),
    "uneven": axes.numeric(HOURS, ticks=HOURS),
    "wide": axes.numeric([0, 12_000_000]),
}


@pytest.mark.parametrize("count", [1, 5, 12])
@pytest.mark.parametrize("x", AXES)
def test_no_label_touches_another(x, count):
    panels = [
        Panel(f"CD4+CD45RA- events in sample {n} (count/µL)", AXES[x], axes.numeric([0, 10.0 ** (n - 5)]), [])
        for n in range(count)
    ]
    legend = [(f"Xanomeline {n} mg/kg (N=12)", style(n)) for n in range(8)]
    assert clashes(drawn(Chart(panels, "Visit", "A long name of a parameter, " * 3, legend))) == []


def test_the_check_of_labels_can_fail():
    page = drawn(Chart([Panel("", AXES["few"], AXES["wide"], [])], "Visit", ""))
    page.add_artist(Label(0.5, 0.5, "One", rotation=45, rotation_mode="anchor"))
    page.add_artist(Label(0.5, 0.51, "Other"))
    assert clashes(page) == [("One", "Other")]


@pytest.mark.parametrize("log", [False, True])
def test_points_land_at_their_tick_labels(log):
    y = axes.numeric([0, 1, 100], log=log, ticks=[0, 10, 100])
    page = drawn(
        Chart([Panel("", axes.numeric([2, 8]), y, [Trace([3, 5, 7], [10, 0, 100], style(0))])], "", "")
    )
    (line,) = [artist for artist in page.artists if isinstance(artist, Line2D) and artist.get_marker() == "o"]
    at = {text.get_text(): text.get_position() for text in texts(page)}
    points = [("3", "10"), ("7", "100")] if log else [("3", "10"), ("5", "0"), ("7", "100")]
    assert line.get_xydata().tolist() == [pytest.approx([at[x][0], at[y][1]]) for x, y in points]


def test_text_is_drawn_as_typed():
    typed = r"$\bad{ CRP_PLC 10^9/L µg $"
    page = drawn(
        Chart([Panel(typed, axes.named([typed]), AXES["wide"], [])], typed, typed, [(typed, style(0))])
    )
    page.canvas.draw()
    assert [text.get_text() for text in texts(page)].count(typed) == 5


@pytest.mark.parametrize("angle", [0, 45, 90])
def test_a_kept_label_looks_like_matplotlibs_own(angle):
    ours, theirs = (drawn(lambda page: None) for _ in range(2))
    label = ours.add_artist(
        Label(0.5, 0.5, "Day 1\nµg (j)", rotation=angle, rotation_mode="anchor", ha="right")
    )
    theirs.text(0.5, 0.5, label.text, **dict(label.options))
    ink = []
    for page in (ours, theirs):
        page.canvas.draw()
        ink.append(255.0 - np.asarray(page.canvas.buffer_rgba())[:, :, 0])
    assert np.abs(ink[0] - ink[1]).sum() < 0.02 * ink[1].sum()


def test_series_differ_without_colour():
    assert len({style(n).marker for n in range(8)}) == len({style(n).dashes for n in range(8)}) == 8
    assert len({(style(n).marker, style(n).dashes, style(n).filled) for n in range(40)}) == 40


def test_a_plot_with_no_room_says_so():
    legend = [("A name that fills a line " * 5, style(n)) for n in range(40)]
    with pytest.raises(AdamError, match="no room"):
        drawn(Chart([Panel("", AXES["few"], AXES["wide"], [])], "", "", legend))


@pytest.mark.parametrize(
    "values", [[], [0], [5, 5], [-1e-9, 3e-9], [1e6, 1e6 + 1], [0.99, 1.01], [1e-9, 1e12]]
)
@pytest.mark.parametrize("log", [False, True])
def test_any_values_get_an_axis_with_distinct_true_labels(values, log):
    axis = axes.numeric(values, log=log)
    assert all(axis.low < value < axis.high for value in values if value > 0 or not log)
    assert len(axis.ticks) >= 2
    assert [float(text) for _, text in axis.ticks] == pytest.approx(
        [at for at, _ in axis.ticks], rel=1e-9, abs=0
    )


def test_every_example_of_the_gallery(tmp_path):
    gallery.write(tmp_path, gallery.examples("gallery-figures.md"))
    displays, data = load_displays(tmp_path), AdamData(tmp_path / "adam")
    assert {display.options.shell for display in displays} == set(SHELLS)
    for display in displays:
        output = make(display, data)
        assert output.results.filter(STAT="N").height < output.results.height
        assert all(isinstance(section.body, Plot) for section in output.report.sections)
        assert clashes(drawn(output.report.sections[0].body.draw)) == [], display.id


def test_loading_a_spec_imports_no_heavy_library(tmp_path):
    gallery.write(tmp_path, gallery.examples("gallery-models.md"))
    code = (
        "import sys, pathlib, tlf.spec; assert tlf.spec.load_displays(pathlib.Path(sys.argv[1])); "
        "print(*{'matplotlib', 'scipy', 'statsmodels', 'pymc'} & set(sys.modules))"
    )
    assert subprocess.check_output([sys.executable, "-c", code, tmp_path], encoding="utf-8").strip() == ""
