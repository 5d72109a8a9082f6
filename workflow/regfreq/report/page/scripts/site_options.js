// A site's floods under the conditions of other years, and its Bulletin 17C fit.

const MOST_YEARS_LISTED = 4;

function changeChart(site, years) {
  const rows = years.map((year) => year[REFERENCE]);
  const of = (name) => rows.map((row) => row[name]);
  const flood = site.design?.quantile[REFERENCE];
  const name = periodName(study.reference_period);
  const x = yearAxis(of("year"));
  const chart = new Chart(`The ${name} by year`, x, {
    label: inUnits(name),
    domain: fromZero([...of("upper"), flood]),
  });
  chart.band(of("year"), of("lower"), of("upper"), COLOURS.wideBand, `${study.confidence} bounds`);
  chart.line(d3.zip(x.domain, [flood, flood]), [COLOURS.ink, [5, 3]], `Design ${FLOOD}`, 1);
  chart.line(d3.zip(of("year"), of("quantile")), [study.methods.outlook.stroke[0], []], "If the trend holds");
  return chart.figure();
}

function changeSection(site) {
  const years = [...d3.group(rowsOf(site.changing_floods), (row) => row.year).values()];
  const count = Math.min(years.length, MOST_YEARS_LISTED);
  const listed = d3
    .range(count)
    .map((at) => years[Math.round((at * (years.length - 1)) / Math.max(count - 1, 1))]);
  const columns = listed.flatMap((rows) => [
    {
      title: `${rows[0].year}${rows[0].extrapolated ? "*" : ""}`,
      cell: (at) => [
        formatFlow(rows[at].quantile),
        " ",
        element("small", {}, `(${formatRange(rows[at].lower, rows[at].upper)})`),
      ],
    },
    { title: `Risk from ${rows[0].year}`, cell: (at) => formatChance(rows[at].risk) },
  ]);
  const [slope] = rowsOf(site.change_slopes);
  const section = titled(
    inUnits(atDuration(`Changing ${FLOODS}`) + `, with ${study.confidence} bounds`),
    table("Changing floods", [PERIOD_COLUMN, ...columns], PERIOD_ROWS),
    remark(
      slope &&
        `The index ${FLOOD} changes by ${formatChange(slope.percent)} per ${slope.per} (${formatChange(slope.lower)} to ${formatChange(slope.upper)}). `,
      `These are the ${FLOODS} for the conditions of each year, if that trend holds in full; the outlook damps it. Neither is a climate projection. `,
      `Risk is the chance of an exceedance in the ${counted(study.design_life, "year")} from that year, as the trend goes on. `,
      listed.some((rows) => rows[0].extrapolated) && "* Beyond the conditions that the records saw. ",
      years.length > count && "The other years are in tables/changing_floods.csv.",
    ),
  );
  Object.assign(section, { id: "changing", className: "whole stacked" });
  return [section, years.length > count && pair(changeChart(site, years))];
}

function bulletinSection(site) {
  const [fit] = rowsOf(site.bulletin_17c);
  const [own, design] = [site.estimates.bulletin_17c, site.design].map((one) => one?.quantile[REFERENCE]);
  const times =
    design > 0 && site.design.method !== "bulletin_17c"
      ? `, ${formatStatistic(own / design)} times the design ${FLOOD}`
      : "";
  const under = fit.low_outliers > 0 ? `, under ${withUnits(fit.low_outlier_threshold)}` : "";
  const section = titled(
    atDuration("Bulletin 17C"),
    facts([
      [periodName(study.reference_period), formatFlow(own) + times],
      ["Peaks", `${fit.gauged_peaks} gauged, ${fit.historical_peaks} historical`],
      ["Low outliers", formatCount(fit.low_outliers) + under],
      ["Mean of log10", formatRatio(fit.mean)],
      ["Standard deviation", formatRatio(fit.sd)],
      ["Station skew", formatRatio(fit.station_skew)],
      known(fit.regional_skew) && ["Regional skew", formatRatio(fit.regional_skew)],
      ["Skew used", formatRatio(fit.skew)],
    ]),
    remark(
      fit.attention && `${capitalised(fit.attention)}. `,
      "No agency has reviewed or approved this implementation.",
    ),
  );
  return Object.assign(section, { id: "bulletin" });
}
