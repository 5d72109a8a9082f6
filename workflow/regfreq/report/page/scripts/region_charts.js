// A region's L-moment diagram, its discordant sites and its growth curve.

const MOST_LABELLED = 6;
const [T_LABEL, T3_LABEL, T4_LABEL] = study.diagram.labels;

function ratioChart(title, region, y) {
  const x = {
    label: T3_LABEL,
    domain: padded(
      membersOf(region).map(({ site }) => site.t3),
      0.25,
    ),
  };
  return new Chart(title, x, y);
}

function drawMembers(chart, region, ratio) {
  const members = membersOf(region);
  const point = ({ site }) => [site.t3, site[ratio]];
  const items = members.map((member) => ({
    point: point(member),
    text: `${member.site.site_id} ${member.site.name}: D = ${formatStatistic(member.d)}`,
    href: address("site", member.site.site_id),
  }));
  chart.namedMarks(items, { colour: COLOURS.grey, radius: members.length > 300 ? 1.8 : 3.5 }, "Site");
  chart.plot = chart.svg.append("g"); // what follows lies over the sites
  chart.marks(
    members.filter((member) => member.discordant).map(point),
    { colour: COLOURS.alarm, radius: 7, hollow: true },
    "Discordant",
  );
  chart.marks(
    [[region.t3, region[ratio]]],
    { colour: COLOURS.ink, radius: 6, shape: "plus" },
    "Regional mean",
  );
}

function diagramChart(region) {
  const { t3, curves, points } = study.diagram;
  const nearest = d3.minIndex(t3, (value) => Math.abs(value - region.t3));
  const shown = [
    ...membersOf(region).map(({ site }) => site.t4),
    ...Object.values(curves).map((curve) => curve.t4[nearest]),
  ];
  const chart = ratioChart("L-moment diagram", region, { label: T4_LABEL, domain: padded(shown, 0.2) });
  for (const [family, curve] of Object.entries(curves))
    chart.line(d3.zip(t3, curve.t4), curve.stroke, family.toUpperCase());
  const within = (value, scale) => value > scale.domain()[0] && value < scale.domain()[1];
  const visible = Object.entries(points).filter(([, [x, y]]) => within(x, chart.x) && within(y, chart.y));
  for (const [name, point] of visible) {
    const [x, y] = chart.pixel(point);
    drawMarks(chart.plot, [[x, y]], { colour: "white", radius: 7, shape: "square" }).attr(
      "stroke",
      COLOURS.ink,
    );
    chart.plot.append("text").attr("class", "initial").attr("x", x).attr("y", y).text(name[0]);
  }
  drawMembers(chart, region, "t4");
  const initials = visible.map(([name]) => `${name[0]} is the ${name}`).join(", ");
  return chart.figure(
    `A distribution fits if its curve passes near the regional mean. ${initials}${initials && "."}`,
  );
}

// The middle of a label beside, above or below its point: wherever it covers the fewest others.
function clearestPlace(chart, [x, y], width, points) {
  const [[left, right], [bottom, top]] = [chart.x.range(), chart.y.range()];
  const inside = Math.max(left + width / 2, Math.min(right - width / 2, x));
  const places = [
    [x + width / 2 + 9, y],
    [x - width / 2 - 9, y],
    [inside, y - 16],
    [inside, y + 16],
  ].filter(([a, b]) => a >= left + width / 2 && a <= right - width / 2 && b >= top + 6 && b <= bottom - 6);
  const covered = ([a, b]) =>
    points.filter(([otherX, otherY]) => Math.abs(a - otherX) < width / 2 + 3 && Math.abs(b - otherY) < 9)
      .length;
  return d3.least(places, covered) ?? [inside, y];
}

function discordancyChart(region) {
  const members = membersOf(region);
  const y = {
    label: T_LABEL,
    domain: padded(
      members.map(({ site }) => site.t),
      0.1,
    ),
  };
  const chart = ratioChart("L-CV against L-skewness", region, y);
  drawMembers(chart, region, "t");
  const points = members.map(({ site }) => chart.pixel([site.t3, site.t]));
  const labelled = [];
  for (const { site } of members.filter((member) => member.discordant).slice(0, MOST_LABELLED)) {
    const name = shortened(site.site_id, 16);
    const [x, y] = clearestPlace(
      chart,
      chart.pixel([site.t3, site.t]),
      CHARACTER_WIDTH * name.length,
      points,
    );
    if (labelled.some(([otherX, otherY]) => Math.abs(y - otherY) < 13 && Math.abs(x - otherX) < 220))
      continue;
    const label = chart.plot.append("text").attr("class", "point-label").attr("text-anchor", "middle");
    label
      .attr("x", x)
      .attr("y", y + 4)
      .text(name);
    labelled.push([x, y]);
  }
  return chart.figure(
    "Sites of a homogeneous region scatter by chance alone. Discordancy also counts L-kurtosis.",
  );
}

// Each fitted flood over its site's index flood, at the return period of its rank within that site.
function pooledFloods(region) {
  const members = membersOf(region).filter(
    ({ site, pooled }) => pooled && site.record && site.record_index > 0,
  );
  return members.flatMap(({ site }) => {
    const fitted = (site.record.analysed ?? site.record.values).filter((value) => value > 0 || !site.n_zero);
    return d3.zip(
      rankPeriods(fitted),
      fitted.map((value) => value / site.record_index),
    );
  });
}

function growthChart(region) {
  const { gev, ...others } = region.growth;
  const pooled = pooledFloods(region);
  const highest = [
    d3.max(pooled, (point) => point[1]),
    ...gev.site_upper,
    ...Object.values(region.growth).flatMap((one) => one.curve),
  ];
  const x = periodAxis([...study.curve_periods, d3.max(pooled, (point) => point[0])]);
  const chart = new Chart("Growth curve", x, {
    label: `Growth factor (× the ${study.index_flood})`,
    domain: fromZero(highest),
  });
  chart.band(
    study.periods,
    gev.site_lower,
    gev.site_upper,
    COLOURS.wideBand,
    `${study.confidence} bounds, any site`,
  );
  chart.band(study.periods, gev.lower, gev.upper, COLOURS.band, `${study.confidence} bounds, the curve`);
  chart.marks(pooled, { colour: COLOURS.grey, radius: 1.6 }, `Pooled ${FLOODS}`);
  chart.line(d3.zip(study.curve_periods, gev.curve), study.methods.index_flood_gev.stroke, "GEV");
  for (const [family, { curve }] of Object.entries(others)) {
    chart.line(
      d3.zip(study.curve_periods, curve),
      study.selected_stroke,
      `${family.toUpperCase()}, selected`,
    );
  }
  return chart.figure(
    pooled.length > 0 && `Each ${FLOOD} is divided by its site's index ${FLOOD}, and ranked within its site.`,
  );
}
