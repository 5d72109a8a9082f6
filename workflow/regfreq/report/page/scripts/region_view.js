// One region: its tests with their verdicts, its charts and its growth factors.

const MOST_REGIONS_PRINTED = 60;
const MOST_MEMBERS_LISTED = 80;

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
    { title: "GEV", class: "key", cell: (at) => formatStatistic(gev.growth_factor[at]) },
    {
      title: "Bounds, the curve",
      class: "minor",
      cell: (at) => formatRange(gev.lower[at], gev.upper[at], formatStatistic),
    },
    {
      title: "Bounds, any site",
      cell: (at) => formatRange(gev.site_lower[at], gev.site_upper[at], formatStatistic),
    },
    ...Object.entries(others).map(([family, one]) => ({
      title: family.toUpperCase(),
      cell: (at) => formatStatistic(one.growth_factor[at]),
    })),
  ];
  return titled(
    `Growth factors, with ${study.confidence} bounds`,
    table("Growth factors", columns, PERIOD_ROWS),
  );
}

function memberList(region) {
  const pooled = membersOf(region).filter((member) => member.pooled);
  const links = pooled.slice(0, MOST_MEMBERS_LISTED).map(({ site }, at) => [at > 0 && ", ", siteLink(site)]);
  const more = pooled.length - links.length;
  return remark(
    "Sites pooled: ",
    links,
    more > 0 && `, and ${formatCount(more)} more in tables/members.csv`,
    ".",
  );
}

function regionArticle(region) {
  return element(
    "article",
    {},
    element("h3", { class: "view-title" }, `${REGION_WORD} ${region.region}`),
    facts([
      ["Sites", formatCount(region.n_sites)],
      ["Station-years", formatCount(region.station_years)],
      [T_LABEL, formatRatio(region.t)],
      [T3_LABEL, formatRatio(region.t3)],
      [T4_LABEL, formatRatio(region.t4)],
      ["Correlation between sites", formatStatistic(region.correlation)],
      ["Selected distribution", `${region.selected.toUpperCase()}, ${study.families[region.selected]}`],
    ]),
    alerts([region.notes && { label: "Notes", level: "note", meaning: `${region.notes}.` }]),
    pair(heterogeneityTable(region), fitTable(region)),
    pair(diagramChart(region), discordancyChart(region)),
    region.growth.gev
      ? pair(growthChart(region), growthTable(region))
      : element("p", {}, "No growth curve could be fitted."),
    memberList(region),
  );
}

// Paper cannot be clicked, so it gets every region, unless they would fill a book.
function showRegion() {
  const all = state.printing && !study.pooling_groups && study.regions.length <= MOST_REGIONS_PRINTED;
  fill(byId("region-view"), (all ? study.regions : [state.region]).map(regionArticle));
}
