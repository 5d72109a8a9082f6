// A site over all durations: its table of depths, its IDF curves and its formula.

const MOST_CURVES = 6;
const CURVE_COLOURS = ["#c2a800", "#5ab04a", "#1f9a86", "#2c738e", "#3f4587", "#440154"]; // light to dark
const IS_RAIN = /rain|precip/i.test(FLOOD) || /^(mm|cm|in)/.test(study.units);
const INTENSITY_UNITS = UNITS ? `${UNITS}${UNITS.includes("/") ? " per hour" : "/h"}` : "per hour";

const durationsOf = (site) =>
  study.layers
    .map((layer) => ({ minutes: layer.minutes, label: layer.label, ...resultsOf(site, layer) }))
    .filter(({ design }) => design);

function depthTable(durations) {
  const columns = [
    {
      title: "Duration",
      class: "text unbroken",
      cell: ({ label, design }) => label + (design.borrowed ? "*" : ""),
    },
    { title: "Years", class: "minor", cell: ({ n }) => formatCount(n) },
    ...study.periods.map((period, at) => ({
      title: `${formatPeriod(period)}-year`,
      cell: ({ design }) => withBounds(design.quantile[at], design.lower[at], design.upper[at]),
      mark: () => at === REFERENCE && "key",
    })),
  ];
  const section = titled(
    inUnits(
      `${IS_RAIN ? "Depth" : `Design ${FLOOD}`} by duration and return period, with ${study.confidence} bounds`,
    ),
    table("Depths", columns, durations, ({ design }) => (design.borrowed ? "borrowed" : null)),
    durations.some(({ design }) => design.borrowed) &&
      remark(
        "* Borrowed: the gauge has no usable record of this duration, which comes from its neighbours and its other durations.",
      ),
  );
  return Object.assign(section, { id: "depths", className: "whole stacked" });
}

// Up to six return periods, spread evenly and always with the reference one.
function curveRows() {
  const last = study.periods.length - 1;
  const spread = d3.range(MOST_CURVES - 1).map((at) => Math.round((at * last) / (MOST_CURVES - 2)));
  return d3.sort(new Set([...spread, REFERENCE]));
}

function idfChart(durations) {
  const intensity = (minutes) => (depth) => [minutes, (60 * depth) / minutes];
  const curves = curveRows().map((at) => [
    at,
    durations.map((one) => intensity(one.minutes)(one.design.quantile[at])),
  ]);
  const observed = durations.flatMap((one) => (one.record?.values ?? []).map(intensity(one.minutes)));
  const labels = new Map(durations.map(({ minutes, label }) => [minutes, label]));
  const minutes = [...labels.keys()];
  const shown = [...observed, ...curves.flatMap(([, points]) => points)].map(([, value]) => value);
  if (!shown.some((value) => value > 0)) return null;
  const chart = new Chart(
    "Intensity, duration and frequency",
    logAxis(
      "Duration",
      minutes,
      [minutes[0], minutes.at(-1), ...[60, 1440].filter((one) => labels.has(one)), ...minutes],
      (one) => labels.get(one),
    ),
    logAxis(`Intensity (${INTENSITY_UNITS})`, shown),
  );
  chart.marks(observed, { colour: "#9aa3ab", radius: 1.8 }, "Annual maxima");
  curves.forEach(([at, points], rank) =>
    chart.line(
      points,
      [CURVE_COLOURS.at(rank - curves.length), []],
      `${formatPeriod(study.periods[at])}-year`,
    ),
  );
  const borrowed = curves.flatMap(([, points]) => points.filter((_, row) => durations[row].design.borrowed));
  chart.marks(borrowed, { colour: COLOURS.ink, radius: 2.5, hollow: true, width: 0.8 }, "Borrowed");
  return chart.figure("Both axes are logarithmic.");
}

function formulaSection(site) {
  const [{ a, m, b, c, rms_error, largest_error, shortest, longest }] = rowsOf(site.formula);
  const power = (value) => element("sup", {}, formatFeature(value));
  const section = titled(
    "IDF formula",
    element(
      "p",
      { class: "formula" },
      `i = ${formatFeature(a)} T`,
      power(m),
      b ? ` / (d + ${formatFeature(b)})` : " / d",
      power(c),
    ),
    element(
      "p",
      {},
      `The intensity i is in ${INTENSITY_UNITS}, the return period T in years and the duration d in minutes.`,
    ),
    facts([
      ["Fitted for", `${formatFeature(shortest)} to ${formatFeature(longest)} minutes`],
      ["Typical error (root mean square)", d3.format(".1%")(rms_error)],
      ["Largest error", d3.format(".1%")(largest_error)],
    ]),
    remark(
      "The errors are against the table, which is the estimate. Do not use the formula beyond its durations and return periods.",
    ),
  );
  return Object.assign(section, { id: "formula" });
}

const durationSections = (site, durations) => [
  depthTable(durations),
  pair(idfChart(durations), site.formula && formulaSection(site)),
];
