"""The pen, in the place of fontTools' own."""

import io
import json

import pytest
from fontTools.pens.areaPen import AreaPen
from fontTools.pens.cu2quPen import Cu2QuPen
from fontTools.pens.recordingPen import RecordingPen
from fontTools.pens.svgPathPen import SVGPathPen
from fontTools.pens.ttGlyphPen import TTGlyphPen
from fontTools.ttLib import TTFont
from support import PEBBLE, written

import bezfit
from bezfit.pen import QuadraticPen

GLYPHS = TTFont(io.BytesIO(PEBBLE)).getGlyphSet()


def stored(kind, name, **arguments):
    """A glyph as otf2ttf makes it with a pen of this kind."""
    pen = TTGlyphPen(None)
    GLYPHS[name].draw(kind(pen, 1.0, reverse_direction=True, **arguments))
    return pen.glyph(dropImpliedOnCurves=True)


def distance(folder, draw_before, draw_after):
    """How far apart `bezfit compare` finds two drawings."""
    for name, draw in [("before", draw_before), ("after", draw_after)]:
        pen = SVGPathPen(None)
        draw(pen)
        (folder / name).write_text(
            f'<svg viewBox="0 0 999 999"><path d="{pen.getCommands()}"/></svg>'
        )
    return json.loads(written("compare", folder / "before", folder / "after", "--json"))["distance"]


def test_a_font_is_within_the_tolerance_in_fewer_points(tmp_path):
    font = TTFont(io.BytesIO(bezfit.convert(PEBBLE, no_components=True).data))
    stats = {}
    for name in GLYPHS:
        glyph = font["glyf"][name] = stored(QuadraticPen, name, stats=stats)
        glyph.recalcBounds(None)
        font["hmtx"][name] = (GLYPHS[name].width, glyph.xMin)
    font.save(tmp_path / "pen.ttf")
    compared = json.loads(written("compare", "samples/Pebble.otf", tmp_path / "pen.ttf", "--json"))
    assert 0 < compared["distance"] <= 1.01
    ours, theirs = (
        sum(len(stored(kind, name).getCoordinates(None)[0]) for name in GLYPHS)
        for kind in [QuadraticPen, Cu2QuPen]
    )
    assert sum(int(length) * count for length, count in stats.items()) < ours < theirs


def test_the_direction_is_reversed_only_on_request():
    name = list(GLYPHS)[2]
    source, kept, turned = AreaPen(), AreaPen(), AreaPen()
    GLYPHS[name].draw(source)
    GLYPHS[name].draw(QuadraticPen(kept, 1))
    GLYPHS[name].draw(QuadraticPen(turned, 1, True))
    assert kept.value == pytest.approx(source.value, rel=0.02)
    assert turned.value == pytest.approx(-kept.value)
    assert source.value != 0


def open_curve(pen):
    pen.moveTo((0.3, 0))
    pen.curveTo((100, 300), (200, -300), (400, 0.4))
    pen.lineTo((400, 200))
    pen.endPath()


def ring_of_controls(pen):
    pen.qCurveTo((0, 0), (200, 0), (200, 200), (0, 200), None)
    pen.closePath()


def super_bezier(pen):
    pen.moveTo((0, 0))
    pen.curveTo((50, 200), (200, 300), (350, 200), (400, 0))
    pen.closePath()


@pytest.mark.parametrize("draw", [open_curve, ring_of_controls, super_bezier])
def test_every_kind_of_contour_is_held(draw, tmp_path):
    record = RecordingPen()
    pen = QuadraticPen(record, 1)
    draw(pen)
    assert record.value[-1][0] == ("endPath" if draw is open_curve else "closePath")
    assert "curveTo" not in [verb for verb, _ in record.value]
    points = [point for _, points in record.value for point in points if point]
    assert all(isinstance(value, int) for point in points for value in point)
    assert distance(tmp_path, draw, record.replay) <= 1.01 * pen.bound + 0.01
    assert pen.bound <= 1


def test_components_and_anchors_pass_through():
    source = RecordingPen()
    source.addComponent("a", (1, 0, 0, 1, 10.5, 0))
    source.moveTo((5, 6))
    source.endPath()
    record = RecordingPen()
    source.replay(QuadraticPen(record, 1))
    assert record.value == source.value


def test_a_grid_that_is_too_coarse_warns():
    pen = QuadraticPen(RecordingPen(), 0.1)
    with pytest.warns(UserWarning, match="cannot hold"):
        open_curve(pen)
    assert pen.bound > 0.1


@pytest.mark.parametrize("x", [float("nan"), 1e6])
def test_a_coordinate_that_no_font_holds_is_refused(x):
    pen = QuadraticPen(RecordingPen(), 1)
    pen.moveTo((0, 0))
    pen.lineTo((x, 0))
    with pytest.raises(bezfit.Error, match="coordinate"):
        pen.closePath()
