// The map of gauges: longitude and latitude, stretched so that a kilometre is as long across as up.

const REACH = 14; // pixels within which the pointer finds a gauge
const DEEPEST_ZOOM = 2000;

// Open sea stays white, like a map with no land under it.
function drawGround(parent) {
  const { shapes, colours } = study.map;
  const layers = [
    ["coasts", colours.land, colours.shore, 0.7],
    ["lakes", colours.water, colours.shore, 0.7],
    ["islands", colours.land, colours.shore, 0.7],
    ["states", "none", colours.border, 0.4],
    ["borders", "none", colours.border, 1],
    ["outline", "none", COLOURS.grey, 1],
  ];
  if (shapes.coasts.length)
    parent.append("rect").attr("width", 1e4).attr("height", 1e4).attr("fill", colours.water);
  for (const [name, inside, edge, width] of layers.filter(([name]) => shapes[name].length)) {
    const path = parent.append("path").attr("class", name).attr("vector-effect", "non-scaling-stroke");
    path.attr("d", shapes[name].map((line) => `M${line.join("L")}`).join(""));
    path.attr("fill", inside).attr("stroke", edge).attr("stroke-width", width);
  }
}

class GaugeMap {
  constructor() {
    const { west, east, south, north, tall } = study.map;
    const degrees = d3.format(".6~f");
    const x = {
      label: "Longitude (°E)",
      domain: [west, east],
      format: (lon) => degrees(lon - 360 * Math.round(lon / 360.0001)),
    };
    const y = { label: "Latitude (°N)", domain: [south, north] };
    const colouring = byId("map-colour").selectedOptions[0];
    const title = atDuration(`Gauges by ${colouring.text.toLowerCase()}`);
    const chart = (this.chart = new Chart(title, x, y, pageWidth(), state.printing ? 600 : 700, tall));
    const [[left, right], [bottom, top]] = [chart.x.range(), chart.y.range()];
    this.colouring = colouring.value;
    this.radius = Math.min(
      Math.max(Math.min(right - left, bottom - top) / 30 / sites.length ** 0.28, 1.5),
      5.5,
    );
    this.ground = chart.plot.append("g");
    const frame = `translate(${left},${top}) scale(${(right - left) / 1e4},${(bottom - top) / 1e4})`;
    drawGround(this.ground.append("g").attr("transform", frame));
    this.gauges = chart.plot.append("g");
    this.chosen = chart.plot.append("g");
    this.tooltip = element("div", { class: "tooltip", hidden: "" });
    this.listen([
      [left, top],
      [right, bottom],
    ]);
    this.draw(d3.zoomIdentity);
  }

  listen(extent) {
    // The plain wheel, and one finger on the whole map, are left to scroll the page.
    const wanted = (event) => {
      if (event.type === "wheel") return event.ctrlKey || event.metaKey;
      return event.touches ? event.touches.length > 1 || this.transform.k > 1 : !event.button;
    };
    this.zoom = d3
      .zoom()
      .extent(extent)
      .translateExtent(extent)
      .scaleExtent([1, DEEPEST_ZOOM])
      .filter(wanted);
    this.zoom.on("zoom", ({ transform }) => this.draw(transform));
    this.chart.svg
      .call(this.zoom)
      .on("pointermove", (event) => this.point(event))
      .on("pointerleave", () => (this.tooltip.hidden = true))
      .on("click", (event) => {
        const site = this.nearest(event);
        if (site) go(address("site", site.site_id));
      });
  }

  draw(transform) {
    const [x, y] = [transform.rescaleX(this.chart.x), transform.rescaleY(this.chart.y)];
    this.transform = transform;
    this.pixel = (site) => [x(site.x), y(site.lat)];
    this.chart.drawTicks(x, y);
    this.ground.attr("transform", transform);
    this.layers = mapLayers(this.colouring, Math.min(this.radius * transform.k ** 0.4, 5.5));
    this.gauges.selectChildren().remove();
    for (const { sites, mark } of this.layers) drawMarks(this.gauges, sites.map(this.pixel), mark);
    this.ring();
  }

  ring() {
    this.chosen.selectChildren().remove();
    if (!state.printing && isPlaced(state.site))
      drawMarks(this.chosen, [this.pixel(state.site)], GaugeMap.CHOSEN);
  }

  nearest(event) {
    const [x, y] = d3.pointer(event, this.chart.svg.node());
    const distance = (site) => Math.hypot(this.pixel(site)[0] - x, this.pixel(site)[1] - y);
    const site = d3.least(placedSites(), distance);
    return distance(site) <= REACH ? site : null;
  }

  point(event) {
    const site = this.nearest(event);
    this.tooltip.hidden = !site;
    this.chart.svg.style("cursor", site ? "pointer" : null);
    if (!site) return;
    const figure = this.tooltip.parentNode;
    const [x, y] = d3.pointer(event, figure);
    const sides =
      x > figure.clientWidth / 2 ? ["auto", `${figure.clientWidth - x + 12}px`] : [`${x + 12}px`, "auto"];
    Object.assign(this.tooltip.style, { top: `${y + 12}px`, left: sides[0], right: sides[1] });
    const region = site.status !== "used" ? "Left out" : !study.pooling_groups && `Region ${site.region}`;
    fill(this.tooltip, element("b", {}, site.site_id), ` ${site.name}`, region && element("div", {}, region));
  }

  zoomBy(factor) {
    this.chart.svg.call(this.zoom.scaleBy, factor);
  }

  figure() {
    const chosen = !state.printing && { label: "The site that is open", mark: GaugeMap.CHOSEN };
    for (const entry of present([this.layers, chosen])) this.chart.key(entry);
    const unplaced = sites.length - placedSites().length;
    const figure = this.chart.figure([
      unplaced > 0 && `Not shown, for lack of a position: ${counted(unplaced, "site")}. `,
      this.colouring === "region" &&
        regionsByName.size > study.distinct_regions &&
        "With this many regions, some that lie apart share a mark. ",
      study.map.shapes.coasts.length > 0 && study.map.credit,
    ]);
    figure.style.setProperty("--map-width", `${this.chart.width}px`);
    figure.classList.toggle("key-beside", pageWidth() - this.chart.width > 170);
    figure.append(this.tooltip);
    return figure;
  }

  static CHOSEN = { colour: COLOURS.alarm, radius: 11, shape: "square", hollow: true, width: 2 };
}

let gaugeMap = null;

function showMap() {
  if (!study.map) return;
  gaugeMap = new GaugeMap();
  fill(byId("map-view"), gaugeMap.figure());
}

function startMap() {
  if (!study.map) return;
  byId("map-colour").addEventListener("change", () => {
    const { transform } = gaugeMap;
    showMap();
    gaugeMap.chart.svg.call(gaugeMap.zoom.transform, transform);
  });
  byId("zoom-in").addEventListener("click", () => gaugeMap.zoomBy(2));
  byId("zoom-out").addEventListener("click", () => gaugeMap.zoomBy(1 / 2));
  byId("zoom-reset").addEventListener("click", showMap);
}
