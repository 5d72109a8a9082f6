// Peaks over a threshold: those picked from the hydrograph, and how the estimate moves with the threshold.

const yearOfDay = (day) => 1970 + day / 365.2425;
const dateOfDay = (day) => new Date(day * 864e5).toISOString().slice(0, 10);

function hydrographChart(site) {
  const spans = rowsOf(site.hydrographs);
  const [fit] = rowsOf(site.threshold_sites);
  const x = yearAxis([spans[0].first_day, spans.at(-1).last_day].map(yearOfDay));
  const y = { label: inUnits("Value"), domain: fromZero(spans.flatMap(({ low, high }) => [low, high])) };
  const chart = new Chart("Hydrograph and picked peaks", x, y);
  const box = ({ first_day, last_day, low, high }) => {
    const [[left, bottom], [right, top]] = chart.pixels([
      [yearOfDay(first_day), low],
      [yearOfDay(last_day + 1), high],
    ]);
    return `M${left},${bottom}H${right}V${top}H${left}Z`;
  };
  chart.plot.append("path").attr("fill", COLOURS.band).attr("d", spans.map(box).join(""));
  chart.key({ label: "Range of the series", band: COLOURS.band });
  if (fit)
    chart.line(
      x.domain.map((year) => [year, fit.threshold]),
      [COLOURS.alarm, [5, 2]],
      "Threshold",
      1.2,
    );
  const peak = ({ date, value }) => ({
    point: [yearOfDay(date), value],
    text: `${dateOfDay(date)}: ${withUnits(value)}`,
  });
  chart.namedMarks(rowsOf(site.peaks).map(peak), { ...GAUGED_MARK, radius: 2 }, "Independent peaks");
  return chart.figure(
    fit &&
      `${counted(fit.peaks, "peak")} over ${withUnits(fit.threshold)}: ${formatStatistic(fit.rate)} a year. The excesses have shape k = ${formatRatio(fit.k)} and D = ${formatStatistic(fit.discordancy)}.`,
  );
}

function sensitivityChart(site) {
  const rows = d3.sort(rowsOf(site.threshold_sensitivity), (row) => row.threshold);
  const of = (name) => rows.map((row) => row[name]);
  const chart = new Chart(
    "Estimate against threshold",
    { label: inUnits("Threshold"), domain: padded(of("threshold"), 0.2 * d3.max(of("threshold")) || 1) },
    { label: inUnits(periodName(rows[0].return_period)), domain: fromZero(of("upper")) },
  );
  const point = (row) => [row.threshold, row.quantile];
  const text = (row) => `${formatStatistic(row.peaks_per_year)} peaks a year: ${withUnits(row.quantile)}`;
  chart.band(of("threshold"), of("lower"), of("upper"), COLOURS.wideBand, `${study.confidence} bounds`);
  chart.line(rows.map(point), [COLOURS.blue, []], "Estimate");
  chart.namedMarks(
    rows.map((row) => ({ point: point(row), text: text(row) })),
    { colour: COLOURS.blue, radius: 3 },
  );
  chart.marks(
    rows.filter((row) => row.chosen).map(point),
    { colour: COLOURS.alarm, radius: 7, hollow: true },
    "Threshold in use",
  );
  const rates = [rows[0], rows.at(-1)].map((row) => d3.format(".2~r")(row.peaks_per_year));
  return chart.figure(
    `From ${rates[0]} peaks a year on the left to ${rates[1]} on the right. If the estimate drifts, the small peaks are of another kind than the large.`,
  );
}

const peakSection = (site) =>
  pair(hydrographChart(site), site.threshold_sensitivity && sensitivityChart(site));
