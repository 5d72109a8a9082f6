"""A figure as the bytes of a PNG and of an SVG. Matplotlib draws; its slowest steps are done here in bulk."""

import io
import struct
import zlib
from typing import Any

import numpy as np
from matplotlib.backends.backend_agg import RendererAgg
from matplotlib.backends.backend_mixed import MixedModeRenderer
from matplotlib.backends.backend_svg import RendererSVG
from matplotlib.figure import Figure
from matplotlib.path import Path
from matplotlib.transforms import IdentityTransform
from PIL import Image

from regfreq.report.figures.lettering import DOTS_PER_INCH, POINTS_AN_INCH, stamp

_MANY_MARKS = 8


class _Pixels(RendererAgg):
    """Sets each line of text in type once, and stamps it on whole pixels from then on."""

    def draw_text(
        self,
        gc: Any,
        x: float,
        y: float,
        s: str,
        prop: Any,
        angle: float,
        ismath: Any = False,
        mtext: Any = None,
    ) -> None:
        ink, left, descent, _ = stamp(s, prop)
        y = self.height - y
        if angle:
            ink, x, y = np.rot90(ink), x + descent + 1 - len(ink), y + left
        else:
            x, y = x + left, y - descent - 1
        image = np.empty((*ink.shape, 4), np.uint8)
        image[..., :3], image[..., 3] = np.round(255 * np.array(gc.get_rgb()[:3])), ink[::-1]
        self.draw_image(gc, round(x), round(y), image)


class _Vectors(RendererSVG):
    """States a mark's style once, and not at each of its points."""

    def __init__(self, width: float, height: float, text: io.StringIO) -> None:
        super().__init__(width, height, text, image_dpi=DOTS_PER_INCH, metadata={"Date": None})
        self._text = text

    def draw_markers(
        self, gc: Any, marker_path: Any, marker_trans: Any, path: Any, trans: Any, rgbFace: Any = None
    ) -> None:
        if len(path.vertices) < _MANY_MARKS:
            return super().draw_markers(gc, marker_path, marker_trans, path, trans, rgbFace)
        points, frame = trans.transform(path.vertices), gc.get_clip_rectangle()
        low, high = frame.get_points() if frame else ((0, 0), (self.width, self.height))
        points = points[((points >= low) & (points <= high)).all(axis=1)]
        name, pen = f"mark{self._text.tell()}", self.new_gc()
        pen.copy_properties(gc)
        pen.set_clip_rectangle(None)
        self.writer.start("defs")
        self.writer.start("g", id=name)
        super().draw_markers(pen, marker_path, marker_trans, Path([(1, 1)]), IdentityTransform(), rgbFace)
        self.writer.end("g")
        self.writer.end("defs")
        uses = [f'<use xlink:href="#{name}" x="{x - 1:.2f}" y="{1 - y:.2f}"/>\n' for x, y in points.tolist()]
        self._text.write("".join(uses))
        return None


def png(figure: Figure) -> bytes:
    """Rows go unfiltered: for flat colours that is smaller, and takes a third of the time."""
    figure.set_dpi(DOTS_PER_INCH)
    width, height = (round(dots) for dots in figure.bbox.size)
    renderer = _Pixels(width, height, DOTS_PER_INCH)
    figure.draw(renderer)
    image = Image.frombuffer("RGBA", (width, height), renderer.buffer_rgba(), "raw", "RGBA", 0, 1)
    # The spare byte after each row is the next row's filter type, 0 (PNG specification, section 7.3).
    rows = image.tobytes("raw", "RGB", 3 * width + 1)
    packer, dots_a_metre = zlib.compressobj(3), round(DOTS_PER_INCH / 0.0254)
    chunks = [
        b"IHDR" + struct.pack(">IIBBBBB", width, height, 8, 2, 0, 0, 0),
        b"pHYs" + struct.pack(">IIB", dots_a_metre, dots_a_metre, 1),
        b"IDAT" + packer.compress(b"\0") + packer.compress(memoryview(rows)[:-1]) + packer.flush(),
        b"IEND",
    ]
    framed = (struct.pack(">I", len(one) - 4) + one + struct.pack(">I", zlib.crc32(one)) for one in chunks)
    return b"\x89PNG\r\n\x1a\n" + b"".join(framed)


def svg(figure: Figure) -> bytes:
    figure.set_dpi(POINTS_AN_INCH)
    (width, height), text = figure.get_size_inches(), io.StringIO()
    vectors = _Vectors(width * POINTS_AN_INCH, height * POINTS_AN_INCH, text)
    figure.draw(MixedModeRenderer(figure, width, height, DOTS_PER_INCH, vectors))  # type: ignore[arg-type]
    vectors.finalize()
    figure.set_dpi(DOTS_PER_INCH)
    return text.getvalue().encode()
