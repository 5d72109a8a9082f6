// One region: its tests with their verdicts, its charts and its growth factors.

const MOST_REGIONS_PRINTED = 60;

const rejects = (z) => z !== null && Math.abs(z) > study.critical_z;
const fitVerdict = (z) => (z === null ? "not tested" : rejects(z) ? "rejected" : "accepted");

function heterogeneityTable(region) {
  const concerns = { h1: "L-CV", h2: "L-CV and L-skewness", h3: "L-skewness and L-kurtosis" };
  const columns = [
    { title: "Test", class: "text", cell: (name) => name.toUpperCase() },
    { title: "Scatter in", class: "text", cell: (name) => concerns[name] },
    {
      title: "H",
      cell: (name) => formatStatistic(region[name]),
      mark: (name) => name === "h1" && region.h1 >= 2 && "failed",
    },
  ];
  const critical = region.discordancy_critical;
  const members = membersOf(region);
  const discordant = members.filter((member) => member.discordant).slice(0, MOST_MEMBERS_LISTED);
  const listed = discordant.map(({ site, d, pooled }, at) => [
    at ? ", " : ": ",
    siteLink(site),
    ` (D = ${formatStatistic(d)}${pooled ? "" : ", left out"})`,
  ]);
  const discordancy = members.every(({ d }) => d === null)
    ? "Discordancy is not defined: the sites are too few or too much alike."
    : [
        `${region.n_discordant ? counted(region.n_discordant, "discordant site") : "No discordant site"} (D over ${formatStatistic(critical)})`,
        listed,
        ".",
      ];
  const grid = table("Heterogeneity", columns, Object.keys(concerns));
  return titled(
    `Heterogeneity: ${region.homogeneity}`,
    grid,
    remark("The verdict rests on H1."),
    element("p", {}, discordancy),
  );
}

function fitTable(region) {
  const z = (family) => region[`z_${family}`];
  const columns = [
    {
      title: "Distribution",
      class: "text",
      cell: (family) => element("abbr", { title: study.families[family] }, family.toUpperCase()),
    },
    { title: "Z", cell: (family) => formatStatistic(z(family)) },
    { title: "L-kurtosis gap", cell: (family) => formatRatio(region[`distance_${family}`]) },
    {
      title: "Verdict",
      class: "text",
      cell: (family) => fitVerdict(z(family)) + (family === region.selected ? ", selected" : ""),
      mark: (family) =>
        family === "gev" && rejects(z(family)) ? "failed" : family === region.selected && "key",
    },
  ];
  return titled(
    `Goodness of fit: GEV ${fitVerdict(region.z_gev)}`,
    table("Goodness of fit", columns, Object.keys(study.diagram.curves)),
  );
}

function growthTable(region) {
  const { gev, ...others } = region.growth;
  const columns = [
    PERIOD_COLUMN,
    { title: "GEV growth factor", class: "key", cell: (at) => formatStatistic(gev.growth_factor[at]) },
    {
      title: "GEV bounds, the curve",
      class: "minor",
      cell: (at) => formatRange(gev.lower[at], gev.upper[at], formatStatistic),
    },
    {
      title: "GEV bounds, any site",
      cell: (at) => formatRange(gev.site_lower[at], gev.site_upper[at], formatStatistic),
    },
    ...Object.entries(others).map(([family, one]) => ({
      title: `${family.toUpperCase()} growth factor`,
      cell: (at) => formatStatistic(one.growth_factor[at]),
    })),
  ];
  const selected = Object.keys(others).map(
    (family) => ` The ${family.toUpperCase()} (${study.families[family]}) is the selected distribution.`,
  );
  return titled(
    `Growth factors of the GEV, with ${study.confidence} bounds`,
    table("Growth factors", columns, PERIOD_ROWS),
    remark(`They multiply a site's index ${FLOOD}.`, selected),
  );
}

function regionOptions({ change, excesses }) {
  const bounds = change && formatRange(change.lower, change.upper, formatChange).replace("–", "to");
  const verdict = String(change?.significant).toLowerCase() === "true" ? "beyond chance" : "within chance";
  return [
    change && [`Change per ${change.per}`, `${formatChange(change.percent)} (${bounds}), ${verdict}`],
    excesses && [
      "Peaks over the threshold",
      `${formatCount(excesses.peaks)}, with shape k ${formatRatio(excesses.k)} and H1 ${formatStatistic(excesses.h1)}`,
    ],
  ];
}

function regionArticle(region) {
  return element(
    "article",
    {},
    element("h3", { class: "view-title" }, atDuration(`${REGION_WORD} ${region.region}`)),
    facts([
      ["Sites", formatCount(region.n_sites)],
      ["Station-years", formatCount(region.station_years)],
      [T_LABEL, formatRatio(region.t)],
      [T3_LABEL, formatRatio(region.t3)],
      [T4_LABEL, formatRatio(region.t4)],
      ["Correlation between sites", formatStatistic(region.correlation)],
      ["Selected distribution", `${region.selected.toUpperCase()}, ${study.families[region.selected]}`],
      ...regionOptions(region),
    ]),
    alerts([
      region.attention && { label: "Attention", level: "warning", meaning: region.attention },
      region.notes && { label: "Notes", level: "note", meaning: `${region.notes}.` },
    ]),
    HAS_DURATIONS && testsByDuration(region),
    pair(heterogeneityTable(region), fitTable(region)),
    pair(diagramChart(region), discordancyChart(region)),
    region.growth.gev
      ? pair(growthChart(region), growthTable(region))
      : element("p", {}, "No growth curve could be fitted."),
    memberTable(region),
  );
}

// Paper cannot be clicked, so it gets every region, unless they would fill a book.
function showRegion() {
  const all = state.printing && !study.pooling_groups && regionsByName.size <= MOST_REGIONS_PRINTED;
  fill(byId("region-view"), (all ? state.layer.regions : [state.region]).map(regionArticle));
}
