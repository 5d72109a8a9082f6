// The study's data, and look-ups into it. Names are keys of Maps, since a site may be called "constructor".

const study = JSON.parse(document.getElementById("study-data").textContent);
const [FLOOD, FLOODS] = study.words;
const REFERENCE = study.periods.indexOf(study.reference_period);
const REGION_WORD = study.pooling_groups ? "Pooling group" : "Region";
const HAS_DURATIONS = study.layers[0].minutes !== null;

const rowOf = (columns, at) =>
  Object.fromEntries(Object.entries(columns).map(([name, cells]) => [name, cells[at]]));
const rowsOf = (columns) => (columns ? Object.values(columns)[0].map((_, at) => rowOf(columns, at)) : []);
const known = (value) => value !== null && value !== undefined;

// A site's results in one layer, with what the page packs to stay small spelt out.
function resultsOf(site, layer) {
  const own = rowOf(layer.sites, site.row);
  const named = (names, cells) => Object.fromEntries(d3.zip(names, cells));
  const floods = ["quantile", "lower", "upper"];
  const years = own.record?.runs.flatMap(([first, count]) => d3.range(first, first + count));
  const estimate = ([method, cells]) => [method, named(["distribution", "flags", ...floods], cells)];
  const design = own.design && named(["method", "chosen_for", "borrowed", ...floods], own.design);
  const estimates = Object.fromEntries(Object.entries(own.estimates ?? {}).map(estimate));
  return {
    ...own,
    record: own.record && { ...own.record, years },
    design,
    estimates:
      design && HAS_DURATIONS ? { [design.method]: { quantile: design.quantile }, ...estimates } : estimates,
  };
}

const places = rowsOf(study.sites).map((place, row) => ({ ...place, row }));

// What the reader has chosen.
const state = {
  layer: null,
  site: null,
  region: null,
  period: REFERENCE,
  boundsOf: null,
  designLife: study.design_life,
  printing: false,
};

// These hold the duration that is shown.
let sites, sitesById, regionsByName;

function useLayer(layer) {
  sites = places.map((place) => ({ ...place, ...resultsOf(place, layer) }));
  sitesById = new Map(sites.map((site) => [site.site_id, site]));
  regionsByName = new Map(layer.regions.map((region) => [region.region, region]));
  state.layer = layer;
  state.site = sites[state.site?.row] ?? sites.find((site) => site.status === "used");
  state.region =
    regionsByName.get(state.region?.region) ?? regionsByName.get(state.site.region) ?? layer.regions[0];
}
useLayer(study.layers[study.main_layer]);

const textbookMethod = (site) => (site.ungauged ? "ungauged" : "index_flood_gev");
const textbookFloods = (site) => site.estimates[textbookMethod(site)];
const atDuration = (text) => (HAS_DURATIONS ? `${text}, ${state.layer.label}` : text);
const isWarning = (flag) => study.flags[flag].level === "warning";
const hasFlag = (item, ...flags) => flags.some((flag) => item.flags.includes(flag));
const warningsFirst = (flags) => [...flags.filter(isWarning), ...flags.filter((flag) => !isWarning(flag))];

function methodLabel(site, method) {
  if (method === "ungauged") return study.methods.index_flood_gev.label; // the same method, with no gauge
  const family =
    ["recommended", "index_flood_selected"].includes(method) && site.estimates[method]?.distribution;
  return (
    study.methods[method].label + (Object.hasOwn(study.families, family) ? ` (${family.toUpperCase()})` : "")
  );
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
