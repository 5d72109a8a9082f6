// How the map sorts the sites into layers for each way of colouring. A layer is {label, mark, sites}.

const GROWTH_COLOURS = ["#d8c722", "#6cc15a", "#22a088", "#2c738e", "#3f4587", "#440154"]; // light to dark

const isPlaced = (site) => known(site.x) && known(site.lat);
const placedSites = () => sites.filter(isPlaced);
const placedGauges = () => placedSites().filter((site) => !site.ungauged && site.status === "used");

function regionLayers(radius) {
  const gauges = d3.group(placedGauges(), (site) => site.region);
  const named = state.layer.regions.length <= study.distinct_regions;
  const layers = state.layer.regions.map(({ region, colour, shape }) => ({
    label: named && regionLink(region),
    mark: { colour, shape, radius },
    sites: gauges.get(region) ?? [],
  }));
  const discordant = placedSites().filter((site) => hasFlag(site, "discordant"));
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
  const gauges = d3.group(placedGauges(), (site) => Boolean(site.attention));
  return [
    { label: "Nothing stands out", mark: { colour: "#56a0cf", radius }, sites: gauges.get(false) ?? [] },
    {
      label: "Needs a look",
      mark: { colour: "#8c2d04", shape: "triangle", radius: 1.2 * radius },
      sites: gauges.get(true) ?? [],
    },
  ];
}

// Classes of about equally many gauges. Each is labelled with the range that it really holds.
function growthLayers(radius) {
  const colourOf = d3.scaleQuantile(
    placedGauges().map((site) => site.growth_factor),
    GROWTH_COLOURS,
  );
  const gauges = d3.group(placedGauges(), (site) => colourOf(site.growth_factor));
  return GROWTH_COLOURS.filter((colour) => gauges.has(colour)).map((colour) => {
    const ends = d3.extent(gauges.get(colour), (site) => site.growth_factor).map(formatStatistic);
    return { label: [...new Set(ends)].join(" – "), mark: { colour, radius }, sites: gauges.get(colour) };
  });
}

function mapLayers(colouring, radius) {
  const leftOut = placedSites().filter((site) => site.status !== "used");
  const ungauged = placedSites().filter((site) => site.ungauged && site.status === "used");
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
