// How the map sorts the sites into layers for each way of colouring. A layer is {label, mark, sites}.

const REGION_FLAGS = ["heterogeneous", "homogeneity_not_tested", "gev_rejected"];
const GROWTH_COLOURS = ["#d8c722", "#6cc15a", "#22a088", "#2c738e", "#3f4587", "#440154"]; // light to dark

const placedSites = study.sites.filter((site) => site.x !== null && site.lat !== null);
const placedGauges = placedSites.filter((site) => !site.ungauged && site.status === "used");

function regionLayers(radius) {
  const gauges = d3.group(placedGauges, (site) => site.region);
  const named = study.regions.length <= study.distinct_regions;
  const layers = study.regions.map(({ region, colour, shape }) => ({
    label: named && regionLink(region),
    mark: { colour, shape, radius },
    sites: gauges.get(region) ?? [],
  }));
  const discordant = placedSites.filter((site) => hasFlag(site, "discordant"));
  return [
    ...layers,
    {
      label: "Discordant",
      mark: { colour: COLOURS.ink, radius: 1.9 * radius, hollow: true, width: 1 },
      sites: discordant,
    },
  ];
}

function flagLayers(radius) {
  const gauges = d3.group(placedGauges, (site) => {
    const warnings = site.flags.filter(isWarning);
    return warnings.some((flag) => !REGION_FLAGS.includes(flag))
      ? "site"
      : warnings.length
        ? "region"
        : "none";
  });
  return [
    ["none", "No warning", "#0072b2", "circle"],
    ["region", `Warning on its ${REGION_WORD.toLowerCase()} only`, "#e69f00", "square"],
    ["site", "Warning on the site itself", "#8c2d04", "triangle"],
  ].map(([kind, label, colour, shape]) => ({
    label,
    mark: { colour, shape, radius },
    sites: gauges.get(kind) ?? [],
  }));
}

// Classes of about equally many gauges. Each is labelled with the range that it really holds.
function growthLayers(radius) {
  const colourOf = d3.scaleQuantile(
    placedGauges.map((site) => site.growth_factor),
    GROWTH_COLOURS,
  );
  const gauges = d3.group(placedGauges, (site) => colourOf(site.growth_factor));
  return GROWTH_COLOURS.filter((colour) => gauges.has(colour)).map((colour) => {
    const ends = d3.extent(gauges.get(colour), (site) => site.growth_factor).map(formatStatistic);
    return { label: [...new Set(ends)].join(" – "), mark: { colour, radius }, sites: gauges.get(colour) };
  });
}

function mapLayers(colouring, radius) {
  const leftOut = placedSites.filter((site) => site.status !== "used");
  const ungauged = placedSites.filter((site) => site.ungauged && site.status === "used");
  return [
    ...{ region: regionLayers, flag: flagLayers, growth: growthLayers }[colouring](radius),
    {
      label: "Left out",
      mark: { colour: COLOURS.grey, radius, shape: "wedge", hollow: true, width: 1 },
      sites: leftOut,
    },
    {
      label: "Ungauged",
      mark: { colour: COLOURS.ink, radius, shape: "diamond", hollow: true },
      sites: ungauged,
    },
  ].filter((layer) => layer.sites.length);
}
