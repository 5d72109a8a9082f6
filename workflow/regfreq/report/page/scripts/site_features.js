// A site among the gauges: its index flood against area, and for an ungauged site, what its estimate rests on.

const MOST_FEATURE_COLUMNS = 3;
const EARTH_KM = 6371;

const gaugesInUse = () => sites.filter((site) => !site.ungauged && site.status === "used");
const featureColumns = (siteOf) =>
  study.features.slice(0, MOST_FEATURE_COLUMNS).map((name, at) => ({
    title: name,
    cell: (row) => formatFeature(siteOf(row).features[at]),
  }));

function distanceKm(first, second) {
  if (![first, second].every(isPlaced)) return null;
  const [a, b, across] = [first.lat, second.lat, first.lon - second.lon].map(
    (degrees) => (degrees * Math.PI) / 180,
  );
  const haversine = Math.sin((a - b) / 2) ** 2 + Math.cos(a) * Math.cos(b) * Math.sin(across / 2) ** 2;
  return 2 * EARTH_KM * Math.asin(Math.min(1, Math.sqrt(haversine)));
}

function areaChart(site) {
  const point = (one) => [one.features[study.features.indexOf(study.area)], one.index_flood];
  const drawable = (one) => point(one).every((value) => value > 0);
  const gauges = gaugesInUse().filter(drawable);
  if (gauges.length < 2 || !drawable(site)) return null;
  const points = [...gauges, site].map(point);
  const bounds = site.ungauged ? [site.lower, site.upper] : [];
  const chart = new Chart(
    atDuration(`Index ${FLOOD} against area`),
    logAxis(
      `${study.area === "area" ? "Area" : study.area}, as in the site table`,
      points.map(([area]) => area),
    ),
    logAxis(inUnits(`Index ${FLOOD}`), [...points.map(([, index]) => index), ...bounds]),
  );
  const kin = new Set(
    site.ungauged_gauges?.gauge ?? regionsByName.get(site.region)?.members.map(([id]) => id),
  );
  const near = d3.group(gauges, ({ site_id }) => kin.has(site_id));
  chart.marks((near.get(false) ?? []).map(point), { colour: "#b3bbc2", radius: 2 }, "Other gauges");
  chart.marks(
    (near.get(true) ?? []).map(point),
    { colour: COLOURS.blue, radius: 2.8 },
    site.ungauged_gauges ? "Those that weigh most" : `Its ${REGION_WORD.toLowerCase()}`,
  );
  if (site.ungauged)
    chart.line(
      bounds.map((bound) => [point(site)[0], bound]),
      [COLOURS.alarm, []],
      `${study.confidence} bounds`,
    );
  chart.marks([point(site)], { colour: COLOURS.alarm, radius: 4.5, shape: "diamond" }, "This site");
  return chart.figure("Both axes are logarithmic. A gauge far from the rest may have a wrong area or unit.");
}

function featureTable(site) {
  const gauges = gaugesInUse();
  const range = (at) => d3.extent(gauges, (one) => one.features[at]);
  const outside = (at) =>
    known(site.features[at]) && (site.features[at] < range(at)[0] || site.features[at] > range(at)[1]);
  const columns = [
    { title: "Feature", class: "text", cell: (at) => study.features[at] },
    {
      title: "Here",
      cell: (at) => formatFeature(site.features[at]),
      mark: (at) => (outside(at) ? "failed" : "key"),
    },
    {
      title: "Median of the gauges",
      cell: (at) => formatFeature(d3.median(gauges, (one) => one.features[at])),
    },
    { title: "Their range", cell: (at) => formatRange(...range(at), formatFeature) },
  ];
  return study.features.length > 0 && table("Features", columns, d3.range(study.features.length));
}

function modelText(site) {
  const factor = formatStatistic(site.upper / site.index_flood);
  return element(
    "p",
    { id: "ungauged-model" },
    `The logarithm of the index ${FLOOD} is a regression on the site's features, with a smooth departure from it and residuals that are correlated in space. `,
    `Here it gives ${withUnits(site.index_flood)}, within a factor of ${factor} at ${study.confidence} confidence. `,
    state.layer.ungauged_error.map((note) => `${capitalised(note)}. `),
    site.outside_range && `The site lies outside the gauged range in ${site.outside_range}.`,
  );
}

function weightTable(site) {
  const rows = rowsOf(site.ungauged_gauges).map(({ gauge, weight }) => ({
    gauge: sitesById.get(gauge),
    weight,
  }));
  const columns = [
    { title: "Gauge", class: "text", cell: ({ gauge }) => siteLink(gauge) },
    rows.some(({ gauge }) => gauge.name) && {
      title: "Name",
      class: "text minor",
      cell: ({ gauge }) => gauge.name,
    },
    { title: "Weight", class: "key", cell: ({ weight }) => formatStatistic(weight) },
    { title: "Distance (km)", cell: ({ gauge }) => formatCount(distanceKm(site, gauge)) },
    { title: "Years", class: "minor", cell: ({ gauge }) => formatCount(gauge.n) },
    ...featureColumns(({ gauge }) => gauge).map((column, at) => ({ ...column, class: at ? "minor" : null })),
    { title: inUnits(`Index ${FLOOD}`), cell: ({ gauge }) => formatFlow(gauge.record_index) },
  ];
  return titled(
    "The gauges that weigh most",
    table("The gauges that weigh most", columns, rows),
    remark(
      `The logarithm of the site's mean annual maximum is a weighted sum of the gauges' own. The weights of all gauges add up to 1, and those shown to ${formatStatistic(d3.sum(rows, (row) => row.weight))}. A negative weight carries the slope of the regression.`,
    ),
  );
}

function featureSection(site) {
  const chart = areaChart(site);
  return chart && pair(chart, titled("Its features", featureTable(site)));
}

const auditSection = (site) => [
  titled("What the estimate rests on", pair(featureTable(site), site.index_flood && modelText(site))),
  site.ungauged_gauges && weightTable(site),
];
