// Marks, strokes and their legends.

const COLOURS = {
  ink: "#222b33",
  grey: "#7b858e",
  pale: "#c9cfd4",
  alarm: "#d55e00",
  blue: "#0072b2",
  band: "#9cc8e3",
  wideBand: "#dcebf5",
};

const spokes = (count, radius, turn = 0) =>
  d3.range(count).map((at) => {
    const angle = (2 * Math.PI * (at + turn)) / count;
    return [radius(at) * Math.sin(angle), -radius(at) * Math.cos(angle)];
  });
const PLUS = [
  [-1, -3],
  [1, -3],
  [1, -1],
  [3, -1],
  [3, 1],
  [1, 1],
  [1, 3],
  [-1, 3],
  [-1, 1],
  [-3, 1],
  [-3, -1],
  [-1, -1],
];
const CORNERS = {
  square: spokes(4, () => 1.25, 0.5),
  diamond: spokes(4, () => 1.3),
  triangle: spokes(3, () => 1.4),
  wedge: spokes(3, () => 1.4, 0.5),
  star: spokes(10, (at) => (at % 2 ? 0.65 : 1.55)),
  plus: PLUS.map(([x, y]) => [0.41 * x, 0.41 * y]),
  cross: PLUS.map(([x, y]) => [0.29 * (x - y), 0.29 * (x + y)]),
};

// A mark is {colour, radius, shape, hollow}.
function markerPath({ shape, radius: r }, x, y) {
  if (!CORNERS[shape])
    return `M${(x - r).toFixed(1)},${y.toFixed(1)}a${r},${r} 0 1 0 ${2 * r},0a${r},${r} 0 1 0 ${-2 * r},0Z`;
  return `M${CORNERS[shape].map(([dx, dy]) => `${(x + r * dx).toFixed(1)},${(y + r * dy).toFixed(1)}`).join("L")}Z`;
}

// One path for all the pixels given, which keeps many thousands of marks quick.
function drawMarks(parent, pixels, mark) {
  const distinct = new Map(pixels.map(([x, y]) => [`${Math.round(x)},${Math.round(y)}`, [x, y]]));
  return parent
    .append("path")
    .attr("d", Array.from(distinct.values(), ([x, y]) => markerPath(mark, x, y)).join(""))
    .attr("fill", mark.hollow ? "none" : mark.colour)
    .attr("stroke", mark.hollow ? mark.colour : null)
    .attr("stroke-width", mark.hollow ? (mark.width ?? 1.3) : null);
}

function drawLine(parent, pixels, [colour, dashes], width = 1.8) {
  return parent
    .append("path")
    .attr(
      "d",
      pixels.length ? `M${pixels.map(([x, y]) => `${x.toFixed(1)},${y.toFixed(1)}`).join("L")}` : null,
    )
    .attr("fill", "none")
    .attr("stroke", colour)
    .attr("stroke-width", width)
    .attr("stroke-dasharray", dashes.map((dash) => dash * width).join(" ") || null);
}

// An entry has a label, and a mark, a stroke or a band.
function legend(entries) {
  const item = ({ label, mark, stroke, band }) => {
    const swatch = d3
      .create("svg")
      .attr("width", mark ? 16 : 26)
      .attr("height", 16)
      .attr("aria-hidden", true);
    if (mark) drawMarks(swatch, [[8, 8]], { ...mark, radius: Math.min(Math.max(mark.radius, 3.5), 6) });
    else
      drawLine(
        swatch,
        [
          [0, 8],
          [26, 8],
        ],
        stroke ?? [band, []],
        band ? 11 : 1.8,
      );
    return element("li", {}, swatch.node(), element("span", {}, label));
  };
  return element("ul", { class: "legend" }, entries.map(item));
}
