// Observed against promised exceedances, on years that the estimates were not fitted to.

const ERRORS_SHOWN = 1.96;

// The least error that is shown: with few exceedances or none, the jackknife's is far too small.
const binomialError = (period, count) => Math.sqrt((1 - 1 / period) / period / count);

function exceedanceCharts({ ahead, design, methods }) {
  const series = Object.entries(methods)
    .sort(([a], [b]) => (a === design) - (b === design))
    .map(([method, rows]) => ({
      method,
      rows: rows.map(([period, rate, error, count]) => ({
        period,
        rate,
        error: Math.max(error, binomialError(period, count)),
        count,
      })),
    }));
  const own = series.at(-1);
  const periods = own.rows.map(({ period }) => period);
  const ends = (row) =>
    [-1, 1].map((way) => Math.max(0, (row.rate + way * ERRORS_SHOWN * row.error) * row.period));
  const draw = (chart, point) => {
    for (const { method, rows } of series) {
      const { label, stroke } = study.methods[method];
      chart.line(rows.map(point), stroke, label, method === own.method ? 2.6 : 1.3);
    }
    const text = ({ period, rate, count }) =>
      `${periodName(period)}: exceeded ${formatCount(rate * count)} times, for ${d3.format(",.1~f")(count / period)} promised`;
    const items = own.rows.map((row) => ({ point: point(row), text: text(row) }));
    chart.namedMarks(items, { colour: study.methods[own.method].stroke[0], radius: 3.5 });
  };

  const counts = ({ period, rate, count }) => [count / period, rate * count];
  const all = series.flatMap(({ rows }) => rows.flatMap(counts));
  const where = ahead ? "in the years ahead" : "in random years";
  const observed = new Chart(
    `Exceedances ${where}`,
    logAxis("Promised exceedances", all),
    logAxis("Observed exceedances", all),
  );
  observed.line(
    observed.x.domain().map((end) => [10 ** end, 10 ** end]),
    [COLOURS.pale, []],
    "As promised",
    5,
  );
  draw(observed, counts);

  const ratio = ({ period, rate }) => [period, rate * period];
  const highest = [
    1.5,
    ...series.flatMap(({ rows }) => rows.map((row) => ratio(row)[1])),
    ...own.rows.flatMap(ends),
  ];
  const ratios = new Chart("The same, by return period", logAxis("Return period (years)", periods, periods), {
    label: "Observed over promised",
    domain: fromZero(highest),
  });
  const [lower, upper] = d3.transpose(own.rows.map(ends));
  ratios.band(periods, lower, upper, COLOURS.wideBand, `95% bounds: ${study.methods[own.method].label}`);
  ratios.line(
    ratios.x.domain().map((end) => [10 ** end, 1]),
    [COLOURS.pale, []],
    null,
    5,
  );
  draw(ratios, ratio);
  ratios.keys.splice(1); // the lines are named beside it
  return pair(
    observed.figure(
      `A point for each return period. Above the grey line, the ${FLOODS} were too low. A count of zero is not drawn.`,
    ),
    ratios.figure("The bounds allow for gauges that share their years."),
  );
}

function showExceedances() {
  if (study.exceedances) fill(byId("exceedances"), exceedanceCharts(study.exceedances));
}
