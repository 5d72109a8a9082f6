// One site: its facts and warnings, then its charts and tables.

const MOST_CAUSES = 4;

function siteFacts(site) {
  const years = site.first_year ? `, ${site.first_year} to ${site.last_year}` : "";
  const position = site.lon !== null && site.lat !== null;
  return facts([
    site.region && [REGION_WORD, regionLink(site.region)],
    site.ungauged
      ? ["Record", "none: an ungauged site"]
      : [atDuration("Record"), counted(site.n ?? 0, "year") + years],
    site.set_aside && [
      "Set aside",
      counted(
        d3.sum(site.set_aside, (one) => one.years.length),
        "peak",
      ),
    ],
    site.n_zero && ["Years of zero", formatCount(site.n_zero)],
    ...study.features.map((name, at) => known(site.features[at]) && [name, formatFeature(site.features[at])]),
    site.index_flood && [inUnits(`Index ${FLOOD}`), formatFlow(site.index_flood)],
    site.ungauged &&
      site.index_flood && [`Its ${study.confidence} bounds`, formatRange(site.lower, site.upper)],
    ...(site.t ? d3.zip(study.diagram.labels, [site.t, site.t3, site.t4].map(formatRatio)) : []),
    site.t && [
      "Discordancy D",
      site.discordancy === null ? "not defined" : formatStatistic(site.discordancy),
    ],
    position && ["Longitude, latitude", [site.lon, site.lat].map(d3.format(".4f")).join(", ")],
    site.missing_features && ["Features missing", site.missing_features],
  ]);
}

function setAsideAlert(site) {
  const causes = site.set_aside.map(({ reason, years, values }) => {
    const [span, largest] = [[...new Set(d3.extent(years))].join(" to "), d3.maxIndex(values)];
    const size = withUnits(values[largest]);
    const detail = years.length > 1 ? `, the largest ${size} in ${years[largest]}` : `, of ${size}`;
    const above = values[largest] > site.design?.quantile[REFERENCE];
    return `${capitalised(reason)}: ${counted(years.length, "peak")}, ${span}${detail}${above ? `, above its ${periodName(study.reference_period)}` : ""}. `;
  });
  const more = causes.length - MOST_CAUSES;
  const meaning = [
    causes.slice(0, MOST_CAUSES),
    more > 0 && `And ${counted(more, "more reason")} in tables/set_aside.csv.`,
  ];
  return { label: "Set aside", level: "note", meaning };
}

// Only `attention` warns. What is true of the whole region is on the region's page.
function siteAlerts(site) {
  const note = (label, meaning) => ({ label, level: "note", meaning });
  const leftOut = site.design
    ? note(`Not used at ${state.layer.label}`, `${capitalised(site.reason)}.`)
    : {
        label: "Left out",
        level: "warning",
        meaning: `No design ${FLOODS}${HAS_DURATIONS ? ` at ${state.layer.label}` : ""}: ${site.reason}.`,
      };
  const suspects = rowsOf(site.suspects).filter(
    ({ year, detail }) => !site.attention?.includes(detail) || (year && !site.attention.includes(year)),
  );
  const slips = suspects
    .slice(0, MOST_CAUSES)
    .map(({ year, detail }) => `${year ? `In ${year}: ${detail}` : capitalised(detail)}. `);
  return alerts([
    site.status !== "used" && leftOut,
    site.attention && { label: "Attention", level: "warning", meaning: site.attention },
    slips.length > 0 &&
      note("Suspect data", [slips, suspects.length > slips.length && "More in tables/suspects.csv."]),
    site.note && note("Engineer's note", element("span", { class: "own-text" }, site.note)),
    site.set_aside && setAsideAlert(site),
    warningsFirst(site.flags).map((flag) => ({ ...study.flags[flag], level: "note flagged" })),
  ]);
}

function frequencySection(site) {
  const methods = Object.keys(site.estimates).filter((method) => site.estimates[method].lower);
  const holder = element("div", {}, frequencyChart(site));
  const change = ({ target }) => {
    state.boundsOf = target.value;
    fill(holder, frequencyChart(site));
  };
  const shown = methods.includes(state.boundsOf) ? state.boundsOf : site.design.method;
  const options = methods.map((method) => option(method, methodLabel(site, method), method === shown));
  const choice = element("label", {}, "Bounds of ", element("select", { id: "bounds-of", change }, options));
  return element("div", {}, holder, methods.length > 1 && element("div", { class: "controls" }, choice));
}

function showSite() {
  const { site } = state;
  const durations = HAS_DURATIONS ? durationsOf(site) : [];
  const isCrowded = state.printing && site.changing_floods && (site.hydrographs || HAS_DURATIONS); // for two pages
  const hasPeaks = site.record || site.set_aside;
  const button = (id, click, text) => element("button", { type: "button", id, click }, text);
  const buttons = [
    (site.design || durations.length > 0) && button("download", () => downloadFloods(site), "Download CSV"),
    button("print-site", () => printOnly("sheet"), "Print this site"),
  ];
  fill(
    byId("site-view"),
    element(
      "div",
      { class: "view-head" },
      element("h3", { class: "view-title" }, site.site_id, " ", element("span", {}, site.name)),
      element("div", { class: "controls" }, buttons),
    ),
    siteFacts(site),
    siteAlerts(site),
    durations.length > 0 && durationSections(site, durations),
    site.design && designSection(site),
    pair(
      site.design && frequencySection(site),
      site.ungauged ? areaChart(site) : hasPeaks && seriesChart(site),
    ),
    site.ungauged ? auditSection(site) : !isCrowded && featureSection(site),
    site.design && Object.keys(site.estimates).length > (site.ungauged ? 2 : 1) && estimatorSection(site),
    site.changing_floods && changeSection(site),
    site.hydrographs && peakSection(site),
    site.bulletin_17c && site.estimates.bulletin_17c && bulletinSection(site),
  );
}
