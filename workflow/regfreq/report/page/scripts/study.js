// The study's data, and look-ups into it. Names are keys of Maps, since a site may be called "constructor".

const study = JSON.parse(document.getElementById("study-data").textContent);
const sitesById = new Map(study.sites.map((site) => [site.site_id, site]));
const regionsByName = new Map(study.regions.map((region) => [region.region, region]));
const REFERENCE = study.periods.indexOf(study.reference_period);
const REGION_WORD = study.pooling_groups ? "Pooling group" : "Region";

// What the reader has chosen.
const state = {
  site: study.sites.find((site) => site.status === "used"),
  region: null,
  boundsOf: null,
  designLife: study.design_life,
  printing: false,
};
state.region = regionsByName.get(state.site.region);

const designMethod = (site) => (site.ungauged ? "ungauged" : "index_flood_gev");
const designFloods = (site) => site.estimates[designMethod(site)];
const isWarning = (flag) => study.flags[flag].level === "warning";
const hasFlag = (item, ...flags) => flags.some((flag) => item.flags.includes(flag));
const warningsFirst = (flags) => [...flags.filter(isWarning), ...flags.filter((flag) => !isWarning(flag))];

function methodLabel(site, method) {
  const family = method === "index_flood_selected" && site.estimates[method]?.distribution;
  return study.methods[method].label + (family ? ` (${family.toUpperCase()})` : "");
}

function membersOf(region) {
  return region.members.map(([id, d, discordant, pooled]) => ({
    site: sitesById.get(id),
    d,
    discordant,
    pooled,
  }));
}

// Weibull's plotting positions as return periods, in the order of the values.
function rankPeriods(values) {
  const periods = new Array(values.length);
  d3.range(values.length)
    .sort((a, b) => values[a] - values[b])
    .forEach((row, rank) => (periods[row] = (values.length + 1) / (values.length - rank)));
  return periods;
}
