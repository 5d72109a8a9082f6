// Addresses such as #site=ID, #region=NAME and #sites=FILTER, and drawing again for a new width or for paper.

function chooseRegion(region) {
  state.region = region;
  showRegion();
  regionList.show();
}

// Each shows what its address names, and gives the id of the element to move to.
const ROUTES = {
  site(id) {
    if (!sitesById.has(id)) return unknown("site", id, "site-view");
    state.site = sitesById.get(id);
    showSite();
    gaugeMap?.ring();
    if (regionsByName.has(state.site.region)) chooseRegion(regionsByName.get(state.site.region));
    return "site";
  },
  region(name) {
    if (!regionsByName.has(name)) return unknown("region", name, "region-view");
    chooseRegion(regionsByName.get(name));
    return "region-view";
  },
  sites(filter) {
    siteList.filter(filter);
    return "sites";
  },
  regions(filter) {
    regionList.filter(filter);
    return "regions";
  },
};

// A link from an earlier run must not land on another site's numbers.
function unknown(kind, name, view) {
  fill(
    byId(view),
    alerts([{ label: "Not found", level: "warning", meaning: `This study has no ${kind} ${name}.` }]),
  );
  return view;
}

function route() {
  const [[kind, name] = []] = new URLSearchParams(location.hash.slice(1));
  if (!name || !Object.hasOwn(ROUTES, kind)) return;
  const target = byId(ROUTES[kind](name));
  target.scrollIntoView();
  target.focus({ preventScroll: true });
}

function go(hash) {
  if (location.hash === hash) route();
  else location.hash = hash;
}

function showAll() {
  showFirstList();
  showMap();
  showSite();
  showRegion();
  regionList.show();
  siteList.show();
  showExceedances();
}

// Paper gets the site alone while the address is that of a site, unless a button says otherwise.
let askedToPrint = null;

function printOnly(what) {
  askedToPrint = what;
  window.print();
}

function setPrinting(printing) {
  const what = askedToPrint ?? (location.hash.startsWith("#site=") ? "sheet" : "report");
  const sheet = printing && what === "sheet";
  document.body.classList.toggle("sheet", sheet);
  document.documentElement.style.setProperty(
    "--sheet",
    sheet ? `"${CSS.escape(state.site.site_id)}, page "` : '""',
  );
  if (!printing) askedToPrint = null;
  state.printing = printing;
  showAll();
}

let drawnWidth = window.innerWidth;
window.addEventListener("resize", () => {
  if (window.innerWidth === drawnWidth || state.printing) return; // a phone's address bar changes only the height
  drawnWidth = window.innerWidth;
  showAll();
});
window.addEventListener("beforeprint", () => setPrinting(true));
window.addEventListener("afterprint", () => setPrinting(false));
window.addEventListener("hashchange", route);
document.addEventListener("click", (event) => {
  // The address that is already open raises no hashchange.
  if (event.target.closest("a")?.getAttribute("href") === location.hash) route();
});

function startChoices() {
  const choose = (id, labels, chosen, use) => {
    fill(
      byId(id),
      labels.map((label, at) => option(at, label, at === chosen)),
    );
    byId(id).addEventListener("change", ({ target }) => use(Number(target.value)));
  };
  choose(
    "period",
    study.periods.map((period) => `${formatPeriod(period)} years`),
    state.period,
    (at) => {
      state.period = at;
      showFirstList();
      siteList.show();
    },
  );
  if (HAS_DURATIONS)
    choose(
      "duration",
      study.layers.map(({ label }) => label),
      study.main_layer,
      (at) => {
        useLayer(study.layers[at]);
        showAll();
      },
    );
  byId("print-report").addEventListener("click", () => printOnly("report"));
}

startChoices();
startMap();
startSearch();
showAll();
route();
document.documentElement.dataset.ready = "";
