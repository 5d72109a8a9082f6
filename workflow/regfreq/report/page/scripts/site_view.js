// One site: its facts and warnings, then its charts and tables.

function siteFacts(site) {
  const years = site.first_year ? `, ${site.first_year} to ${site.last_year}` : "";
  const position = site.lon !== null && site.lat !== null;
  return facts([
    site.region && [REGION_WORD, regionLink(site.region)],
    ["Record", site.ungauged ? "none: an ungauged site" : counted(site.n, "year") + years],
    site.n_zero && ["Years of zero flow", formatCount(site.n_zero)],
    site.index_flood && [inUnits("Index flood"), formatFlow(site.index_flood)],
    site.ungauged &&
      site.index_flood && [`Its ${study.confidence} bounds`, formatRange(site.lower, site.upper)],
    ...(site.t ? d3.zip(study.diagram.labels, [site.t, site.t3, site.t4].map(formatRatio)) : []),
    site.t && [
      "Discordancy D",
      site.discordancy === null ? "not defined" : formatStatistic(site.discordancy),
    ],
    position && ["Longitude, latitude", [site.lon, site.lat].map(d3.format(".4f")).join(", ")],
    site.missing_features && ["Features missing", site.missing_features],
    site.outside_range && ["Outside the gauged range in", site.outside_range],
  ]);
}

function siteAlerts(site) {
  const leftOut = site.status !== "used" && {
    label: "Left out",
    level: "warning",
    meaning: `No design floods: ${site.reason}.`,
  };
  return alerts([leftOut, warningsFirst(site.flags).map((flag) => study.flags[flag])]);
}

function frequencySection(site) {
  const methods = Object.keys(site.estimates);
  const holder = element("div", {}, frequencyChart(site));
  const change = ({ target }) => {
    state.boundsOf = target.value;
    fill(holder, frequencyChart(site));
  };
  const option = (method) =>
    element(
      "option",
      { value: method, selected: method === state.boundsOf && "" },
      methodLabel(site, method),
    );
  const choice = element(
    "label",
    {},
    "Bounds of ",
    element("select", { id: "bounds-of", change }, methods.map(option)),
  );
  return element("div", {}, holder, methods.length > 1 && element("div", { class: "controls" }, choice));
}

function showSite() {
  const { site } = state;
  const estimated = Boolean(designFloods(site));
  fill(
    byId("site-view"),
    element("h3", { class: "view-title" }, site.site_id, " ", element("span", {}, site.name)),
    siteFacts(site),
    siteAlerts(site),
    estimated && designSection(site),
    pair(estimated && frequencySection(site), site.record && seriesChart(site)),
    estimated && !site.ungauged && estimatorSection(site),
  );
}
