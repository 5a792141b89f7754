import io

import numpy as np
import pytest
from matplotlib.figure import Figure
from PIL import Image

from flumeloads.pipeline.output.report.drawing import png_bytes


def test_the_pixels_and_the_size_are_those_that_matplotlib_saves():
    figure = Figure(figsize=(2.13, 1.5), dpi=200)
    figure.subplots().imshow(np.arange(12).reshape(3, 4))
    figure.savefig(theirs := io.BytesIO(), format="png")
    own = Image.open(io.BytesIO(png_bytes(figure)))
    np.testing.assert_array_equal(own, Image.open(theirs).convert("RGB"))
    assert own.info["dpi"] == pytest.approx((200, 200), abs=0.01)
