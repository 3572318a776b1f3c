"""Whether a figure's text can be read."""

from itertools import combinations

from matplotlib.text import Text


def illegible(figure):
    """The texts that leave the figure or run into each other."""
    figure.draw_without_rendering()
    drawn, draw = [], Text.draw

    # Axes keep tick labels that they never draw, so ask the drawing itself.
    def recording(text, renderer):
        draw(text, renderer)
        if text.get_visible() and text.get_text().strip():
            drawn.append((text.get_text(), text.get_window_extent(renderer).padded(-0.5)))

    Text.draw = recording
    try:
        engine = figure.get_layout_engine()
        figure.set_layout_engine("none")
        figure.draw_without_rendering()
        figure.set_layout_engine(engine)
    finally:
        Text.draw = draw
    assert drawn
    cut = [
        text
        for text, box in drawn
        if not all(figure.bbox.contains(*corner) for corner in box.corners())
    ]
    return cut + [
        (one[0], other[0]) for one, other in combinations(drawn, 2) if one[1].overlaps(other[1])
    ]
