// A site's series with its trend, and its frequency curve.

const GAUGED_MARK = { colour: COLOURS.ink, radius: 2.7 };
const HISTORICAL_MARK = { colour: COLOURS.alarm, radius: 4, shape: "triangle" };
const WIDEST_BAND = 2; // times the highest curve: any more would flatten the curves
const SET_ASIDE_SHAPES = ["circle", "square", "diamond", "wedge"];

const flowAxis = (values) => ({ label: inUnits("Annual maximum"), domain: fromZero(values) });
const historyLabel = (history) => `Historical ${FLOODS}${history.unused_because ? ", not used" : ""}`;
const floodMarks = (xs, years, values) =>
  d3
    .zip(xs, years, values)
    .map(([x, year, value]) => ({ point: [x, value], text: `${year}: ${withUnits(value)}` }));

function trendCaption(site) {
  if (!known(site.mk_p)) return "This record was not tested for trend.";
  const found = (...flags) => (hasFlag(site, ...flags) ? "flagged" : "not flagged");
  const p = (value) => `p ${value < 0.001 ? "" : "= "}${formatP(value)}`;
  return (
    `Trend: ${d3.format("+,.3~r")(site.sen_slope)} ${UNITS} a year, Mann-Kendall ${p(site.mk_p)}, ${found("trend", "detrended")}. ` +
    `Step change: likeliest after ${site.pettitt_year}, Pettitt ${p(site.pettitt_p)}, ${found("step_change")}. ` +
    "The flags allow for the number of sites tested."
  );
}

// Peaks that were read and not used. Beyond a few reasons, the rest share a mark.
function drawSetAside(chart, site) {
  (site.set_aside ?? []).forEach(({ reason, years, values }, at) => {
    const shape = SET_ASIDE_SHAPES[Math.min(at, SET_ASIDE_SHAPES.length - 1)];
    const items = floodMarks(years, years, values).map((item) => ({
      ...item,
      text: `${item.text}, set aside: ${reason}`,
    }));
    const label = at < SET_ASIDE_SHAPES.length && `Set aside: ${shortened(reason, 60)}`;
    chart.namedMarks(items, { colour: COLOURS.alarm, radius: 2.9, shape, hollow: true, width: 1.1 }, label);
  });
}

function seriesChart(site) {
  const { years = [], values = [], analysed, trend, history } = site.record ?? {};
  const beside = present([history, site.set_aside]);
  const flood = site.design?.quantile[REFERENCE];
  const x = yearAxis([...years, ...beside.flatMap((one) => one.years)]);
  const y = flowAxis([...values, ...(analysed ?? []), ...beside.flatMap((one) => one.values), flood]);
  const chart = new Chart(atDuration("Annual maxima"), x, y);
  if (known(flood))
    chart.line(
      d3.zip(x.domain, [flood, flood]),
      [COLOURS.ink, [5, 3]],
      periodName(study.reference_period),
      1,
    );
  drawSetAside(chart, site);
  if (trend) chart.line(d3.zip([years[0], years.at(-1)], trend), [COLOURS.grey, []], "Sen's slope");
  if (analysed)
    chart.namedMarks(
      floodMarks(years, years, values),
      { ...GAUGED_MARK, colour: COLOURS.pale },
      "As recorded",
    );
  chart.namedMarks(
    floodMarks(years, years, analysed ?? values),
    GAUGED_MARK,
    analysed ? "With the trend removed" : "Gauged",
  );
  if (history)
    chart.namedMarks(
      floodMarks(history.years, history.years, history.values),
      HISTORICAL_MARK,
      historyLabel(history),
    );
  return chart.figure(trendCaption(site));
}

// The index-flood GEV follows its growth curve between the tabulated return periods; the others join them up.
function frequencyCurve(site, method) {
  if (method !== "index_flood_gev") return d3.zip(study.periods, site.estimates[method].quantile);
  const wetShare = site.n_zero ? 1 - site.n_zero / site.n : 1;
  const growth = regionsByName.get(site.region).growth.gev.curve;
  const points = d3
    .zip(study.curve_periods, growth)
    .map(([period, factor]) => [period / wetShare, factor * site.index_flood]);
  const between = points.filter(([period]) => period < study.curve_periods.at(-1) * 0.999);
  return [...between, ...d3.zip(study.periods, site.estimates[method].quantile)].sort((a, b) => a[0] - b[0]);
}

function frequencyChart(site) {
  const { record, estimates } = site;
  const bounded = estimates[state.boundsOf]?.lower ? state.boundsOf : site.design.method;
  const { lower, upper } = estimates[bounded]?.lower ? estimates[bounded] : site.design;
  const observed = record ? (record.analysed ?? record.values) : [];
  const periods = record?.periods ?? rankPeriods(observed);
  const history = record?.history;
  const repeatsTheGev = (method) =>
    method === "index_flood_selected" && estimates[method].distribution === "gev";
  const curves = Object.keys(estimates)
    .filter((method) => method === site.design.method || !repeatsTheGev(method))
    .sort((a, b) => (a === site.design.method) - (b === site.design.method))
    .map((method) => [method, frequencyCurve(site, method)]);
  const drawn = curves.flatMap(([, points]) => points);
  const x = periodAxis([...drawn.map((point) => point[0]), ...periods, ...(history?.periods ?? [])]);
  const highest = d3.max(drawn, (point) => point[1]);
  const y = flowAxis([
    highest,
    Math.min(d3.max(upper) ?? 0, WIDEST_BAND * highest),
    ...observed,
    ...(history?.values ?? []),
  ]);
  const chart = new Chart(atDuration("Frequency curve"), x, y);
  const bounds = `${study.confidence} bounds: ${methodLabel(site, bounded)}`;
  chart.band(study.periods, lower, upper, COLOURS.wideBand, bounds);
  for (const [method, points] of curves)
    chart.line(
      points,
      study.methods[method].stroke,
      methodLabel(site, method),
      method === site.design.method ? 2.6 : 1.3,
    );
  if (record) chart.namedMarks(floodMarks(periods, record.years, observed), GAUGED_MARK, "Gauged");
  if (history)
    chart.namedMarks(
      floodMarks(history.periods, history.years, history.values),
      HISTORICAL_MARK,
      historyLabel(history),
    );
  return chart.figure([
    curves.length > 1 && `The thick line is the design ${FLOOD}. `,
    record?.periods && `Large ${FLOODS} are ranked over the whole historical period. `,
    history?.unused_because && `The history did not enter the estimates: ${history.unused_because}.`,
  ]);
}
