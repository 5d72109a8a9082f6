// A frame with two axes, drawn at the width at which it will be seen so that its text keeps its size.

const PRINTED_WIDTH = 880;
const ONE_COLUMN = window.matchMedia("screen and (max-width: 820px)");
const PERIOD_TICKS = [2, 10, 100, 1e3, 1e4, 1e5, 1e6, 1.1, 5, 20, 50, 200, 500]; // the first have the right of way
const CHARACTER_WIDTH = 7;

const pageWidth = () => (state.printing ? PRINTED_WIDTH : Math.max(byId("site").clientWidth, 280));
const halfWidth = () => (ONE_COLUMN.matches && !state.printing ? pageWidth() : (pageWidth() - 32) / 2);
const chartHeight = (width) => (state.printing ? 230 : Math.min(Math.max(0.68 * width, 270), 350));
const gumbel = (period) => -Math.log(-Math.log1p(-1 / period));
const finite = (point) => Number.isFinite(point[0]) && Number.isFinite(point[1]);

function padded(values, least) {
  const [low, high] = d3.extent(values);
  const margin = Math.max(0.08 * (high - low), (least - (high - low)) / 2);
  return [low - margin, high + margin];
}

function fromZero(values) {
  const [low, high] = d3.extent([0, ...values]);
  return [1.05 * low, 1.05 * high || 1];
}

// Return periods on a Gumbel scale, with as many labels as have room.
function periodAxis(periods) {
  const [shortest, longest] = d3.extent([1.01, ...periods]);
  const ticks = (scale) => {
    const kept = [];
    const crowds = (a, b) =>
      Math.abs(scale(gumbel(a)) - scale(gumbel(b))) <
      8 + (CHARACTER_WIDTH * (formatPeriod(a) + formatPeriod(b)).length) / 2;
    for (const period of PERIOD_TICKS) {
      if (period <= longest * 1.2 && !kept.some((other) => crowds(period, other))) kept.push(period);
    }
    return kept.map(gumbel);
  };
  const format = (variate) => d3.format(",.3~r")(-1 / Math.expm1(-Math.exp(-variate)));
  return {
    label: "Return period (years)",
    domain: [gumbel(shortest) - 0.1, gumbel(longest) + 0.3],
    place: gumbel,
    ticks,
    format,
  };
}

// Ticks at the values given that have room, or at round numbers.
function logAxis(label, values, wanted, text = formatFeature) {
  const domain = padded(values.filter((value) => value > 0).map(Math.log10), 0.3);
  const decades = d3.range(Math.floor(domain[0]), domain[1]);
  const span = domain[1] - domain[0];
  const steps = span > 3 ? [1] : span > 0.9 ? [1, 2, 5] : [1, 2, 5, 3, 7, 1.5];
  const candidates = (wanted ?? steps.flatMap((step) => decades.map((power) => step * 10 ** power)))
    .map(Math.log10)
    .filter((tick) => tick >= domain[0] && tick <= domain[1]);
  const format = (tick) => text(Number((10 ** tick).toPrecision(9)));
  const ticks = (scale) => {
    const upright = scale.range()[0] > scale.range()[1];
    const room = (a, b) => (upright ? 16 : 6 + (CHARACTER_WIDTH * (format(a) + format(b)).length) / 2);
    const kept = [];
    for (const tick of candidates)
      if (kept.every((other) => Math.abs(scale(tick) - scale(other)) >= room(tick, other))) kept.push(tick);
    return kept;
  };
  return { label, domain, place: Math.log10, ticks, format };
}

function yearAxis(years) {
  const ticks = (scale) => scale.ticks(5).filter(Number.isInteger);
  return { label: "Year", domain: padded(years, 6), format: String, ticks };
}

let chartsMade = 0;

class Chart {
  // An axis is {label, domain}, and may have place(value), ticks(scale) and format(tick).
  // With `tall`, the frame takes that height over its width, and the chart shrinks to it.
  constructor(title, x, y, width = halfWidth(), height = chartHeight(width), tall = null) {
    Object.assign(this, { title, axes: { x, y }, keys: [] });
    const above = study.simulated ? 18 : 8;
    this.y = d3.scaleLinear(y.domain, [height - 42, above]);
    const labels = (y.ticks?.(this.y) ?? this.y.ticks(6)).map(y.format ?? this.y.tickFormat(6));
    const beside = 26 + CHARACTER_WIDTH * d3.max([4, ...labels.map((text) => text.length)]);
    if (tall) {
      const across = Math.min(width - 16 - beside, (height - 42 - above) / tall);
      [width, height] = [beside + across + 16, above + across * tall + 42];
      this.y.range([height - 42, above]);
    }
    this.width = width;
    this.x = d3.scaleLinear(x.domain, [beside, width - 16]);
    const [[left, right], [bottom, top]] = [this.x.range(), this.y.range()];
    const box = (rect, pad) =>
      rect
        .attr("x", left - pad)
        .attr("y", top - pad)
        .attr("width", right - left + 2 * pad)
        .attr("height", bottom - top + 2 * pad);
    const clip = `clip-${chartsMade++}`;

    this.svg = d3.create("svg").attr("viewBox", [0, 0, width, height]).attr("role", "img");
    this.svg.attr("aria-label", `${title}: ${y.label} against ${x.label}`);
    box(this.svg.append("clipPath").attr("id", clip).append("rect"), 1);
    this.xTicks = this.svg.append("g").attr("class", "axis x").attr("transform", `translate(0,${bottom})`);
    this.yTicks = this.svg.append("g").attr("class", "axis y").attr("transform", `translate(${left},0)`);
    box(this.svg.append("rect").attr("class", "frame"), 0);
    const caption = (text, transform) =>
      this.svg.append("text").attr("text-anchor", "middle").attr("transform", transform).text(text);
    caption(x.label, `translate(${(left + right) / 2},${height - 6})`);
    caption(shortened(y.label, 44), `translate(12,${(top + bottom) / 2}) rotate(-90)`);
    if (study.simulated)
      this.svg.append("text").attr("class", "stamp").attr("x", right).attr("y", 12).text(study.simulated);
    this.plot = this.svg.append("g").attr("clip-path", `url(#${clip})`);
    this.drawTicks(this.x, this.y);
  }

  drawTicks(x, y) {
    const [[left, right], [bottom, top]] = [x.range(), y.range()];
    const styled = (axis, given, count, across) =>
      axis
        .ticks(count)
        .tickValues(given.ticks?.(axis.scale()))
        .tickFormat(given.format ?? null)
        .tickSize(-across)
        .tickPadding(6)
        .offset(0);
    this.xTicks.call(styled(d3.axisBottom(x), this.axes.x, (right - left) / 75, bottom - top));
    this.yTicks.call(styled(d3.axisLeft(y), this.axes.y, 6, right - left));
  }

  pixel([x, y]) {
    if (!known(x) || !known(y)) return [NaN, NaN];
    return [this.x(this.axes.x.place?.(x) ?? x), this.y(this.axes.y.place?.(y) ?? y)];
  }

  pixels(points) {
    return points.map((point) => this.pixel(point)).filter(finite);
  }

  key(entry) {
    if (entry.label) this.keys.push(entry);
  }

  // A single point shows as a short level line.
  line(points, stroke, label, width) {
    const pixels = this.pixels(points);
    drawLine(
      this.plot,
      pixels.length === 1 ? [-9, 9].map((dx) => [pixels[0][0] + dx, pixels[0][1]]) : pixels,
      stroke,
      width,
    );
    this.key({ label, stroke });
  }

  // A single return period shows as a bar.
  band(xs, lower, upper, colour, label) {
    const pixels = this.pixels([...d3.zip(xs, lower), ...d3.zip(xs, upper).reverse()]);
    drawLine(this.plot, pixels, [colour, []], xs.length === 1 ? 12 : 0).attr("fill", colour);
    this.key({ label, band: colour });
  }

  marks(points, mark, label) {
    const pixels = this.pixels(points);
    drawMarks(this.plot, pixels, mark).attr("pointer-events", "none").attr("data-marks", label);
    if (pixels.length) this.key({ label, mark });
  }

  // Marks that name themselves under the pointer, and may lead somewhere. An item is {point, text, href}.
  namedMarks(items, mark, label) {
    const shown = items.filter(({ point }) => finite(this.pixel(point)));
    for (const { point, text, href } of shown) {
      const parent = href ? this.svg.append("a").attr("href", href).attr("tabindex", -1) : this.svg;
      drawMarks(parent, [this.pixel(point)], mark)
        .append("title")
        .text(text);
    }
    if (shown.length) this.key({ label, mark });
  }

  figure(caption) {
    const words = caption && element("figcaption", {}, caption);
    return element("figure", {}, element("h4", {}, this.title), this.svg.node(), legend(this.keys), words);
  }
}
