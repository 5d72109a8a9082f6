// The tables of all regions and all sites, with the filters that the summary links to.

const FIRST_ROWS = 15;
const MORE_ROWS = 200;
const PRINTED_ROWS = 120;

class List {
  // `items()` gives the rows. `filters` maps a key to [label, test]; `kind` is the first part of the ids and of the addresses.
  constructor(kind, items, filters, columns, rowClass) {
    Object.assign(this, {
      kind,
      items,
      filters,
      columns,
      rowClass,
      key: "all",
      limit: FIRST_ROWS,
      select: byId(`${kind}-filter`),
    });
    this.select.addEventListener("change", () => this.filter(this.select.value));
  }

  filter(key) {
    this.key = Object.hasOwn(this.filters, key) ? key : "all";
    this.limit = FIRST_ROWS;
    this.show();
  }

  show() {
    const choice = ([key, [label, test]]) => {
      const [count, chosen] = [this.items().filter(test).length, key === this.key];
      return (count > 0 || chosen) && option(key, `${label} (${formatCount(count)})`, chosen);
    };
    fill(this.select, Object.entries(this.filters).map(choice));
    const [label, test] = this.filters[this.key];
    const rows = this.items().filter(test);
    const shown = rows.slice(0, state.printing ? Math.max(this.limit, PRINTED_ROWS) : this.limit);
    const more = rows.length - shown.length;
    const click = () => {
      this.limit += MORE_ROWS;
      this.show();
    };
    const extent = `${label}: ${formatCount(shown.length)} of ${formatCount(rows.length)}.`;
    fill(
      byId(`${this.kind}-list`),
      element(
        "p",
        { class: "quiet print-only" },
        extent,
        more > 0 && ` The rest are in tables/${this.kind}s.csv.`,
      ),
      table(label, this.columns(), shown, this.rowClass),
      more > 0 &&
        element(
          "button",
          { type: "button", click },
          more > MORE_ROWS ? `Show ${MORE_ROWS} more of ${formatCount(more)}` : `Show the other ${more}`,
        ),
    );
  }
}

const asksAtSomeDuration = new Set(
  study.layers.flatMap(({ regions }) => regions.filter((one) => one.attention).map((one) => one.region)),
);
const nameColumn = sites.some((site) => site.name) && {
  title: "Name",
  class: "text wide",
  cell: (site) => site.name,
};

function floodColumns() {
  const at = state.period;
  const differs = sites.some((site) => site.design && site.design.method !== textbookMethod(site));
  return [
    {
      title: inUnits(atDuration(periodName(study.periods[at]))),
      class: "key",
      cell: (site) => formatFlow(site.design?.quantile[at]),
    },
    {
      title: `${study.confidence} bounds`,
      class: "minor",
      cell: ({ design }) => (design ? formatRange(design.lower[at], design.upper[at]) : NO_NUMBER),
    },
    differs && { title: TEXTBOOK, cell: (site) => formatFlow(textbookFloods(site)?.quantile[at]) },
  ];
}

const siteChips = ({ design, ungauged }) => [
  design?.chosen_for === "site" &&
    element("span", { class: "flag chosen" }, `Engineer's choice: ${study.methods[design.method].label}`),
  ungauged && element("span", { class: "flag" }, "Ungauged"),
];

// The first screen's table leads with the sites that the engineer has singled out.
function showFirstList() {
  const singledOut = (site) => site.design.chosen_for === "site" || Boolean(site.note);
  const all = sites.filter((site) => site.design).sort((a, b) => singledOut(b) - singledOut(a));
  const look = (site) => site.attention && element("span", { class: "look", title: site.attention }, " ▲");
  const shown = all.slice(0, ONE_COLUMN.matches && !state.printing ? 5 : 12);
  const columns = [
    {
      title: "Site",
      class: "text site",
      cell: (site) => [
        element("div", {}, siteLink(site), look(site), " ", element("span", { class: "quiet" }, site.name)),
        siteChips(site),
        site.design.borrowed && flagChips(["borrowed"]),
      ],
    },
    ...floodColumns(),
  ];
  fill(
    byId("first-list"),
    table("First sites", columns, shown),
    remark(
      shown.some((site) => site.attention) && "▲ needs a look. ",
      all.length > shown.length && `These are ${shown.length} of `,
      element("a", { href: "#sites=all" }, counted(all.length, "site")),
      ". Open one for its curve, or find it above. All are in design_floods.csv.",
    ),
  );
}

const regionList = new List(
  "region",
  () => state.layer.regions,
  {
    all: [`All ${REGION_WORD.toLowerCase()}s`, () => true],
    attention: ["Need a look", (region) => asksAtSomeDuration.has(region.region)],
    not_homogeneous: ["Not shown to be homogeneous", (region) => region.h1 === null || region.h1 >= 1],
    gev_rejected: ["GEV rejected", (region) => hasFlag(region, "gev_rejected")],
    discordant: ["With discordant sites", (region) => region.n_discordant > 0],
  },
  () => [
    { title: REGION_WORD, class: "text", cell: (region) => regionLink(region.region) },
    { title: "Sites", class: "minor", cell: (region) => formatCount(region.n_sites) },
    {
      title: "H1",
      cell: (region) => formatStatistic(region.h1),
      mark: (region) => region.h1 >= 2 && "failed",
    },
    { title: "Homogeneity", class: "text minor unbroken", cell: (region) => region.homogeneity },
    {
      title: "Z of the GEV",
      cell: (region) => formatStatistic(region.z_gev),
      mark: (region) => rejects(region.z_gev) && "failed",
    },
    { title: "GEV", class: "text minor", cell: (region) => fitVerdict(region.z_gev) },
    { title: "Selected", class: "text", cell: (region) => region.selected.toUpperCase() },
    {
      title: "Discordant sites",
      class: "minor",
      cell: (region) => formatCount(region.members.some(([, d]) => d !== null) ? region.n_discordant : null),
    },
    {
      title: atDuration(`${formatPeriod(study.reference_period)}-year GEV growth factor`),
      cell: (region) => formatStatistic(region.growth.gev?.growth_factor[REFERENCE]),
    },
  ],
  (region) => (region === state.region ? "current" : null),
);

const siteList = new List(
  "site",
  () => sites,
  {
    all: ["All sites", () => true],
    attention: ["Need a look", (site) => site.attention],
    suspects: ["Suspect data", (site) => site.suspects],
    chosen: ["Engineer's choice", (site) => site.design?.chosen_for === "site"],
    set_aside: ["With peaks set aside", (site) => site.set_aside],
    left_out: ["Left out", (site) => site.status !== "used"],
    ungauged: ["Ungauged", (site) => site.ungauged],
    changing: ["Trend or step change", (site) => hasFlag(site, "trend", "detrended", "step_change")],
    other_warnings: [
      "Other warnings",
      (site) => hasFlag(site, "record_above_upper_bound", "history_not_used", "outside_gauged_range"),
    ],
    ...Object.fromEntries(
      Object.entries(study.flags).map(([name, { label }]) => [name, [label, (site) => hasFlag(site, name)]]),
    ),
  },
  () => [
    { title: "Site", class: "text", cell: siteLink },
    nameColumn,
    !study.pooling_groups && { title: "Region", class: "text", cell: (site) => regionLink(site.region) },
    { title: "Years", cell: (site) => formatCount(site.n) },
    ...featureColumns((site) => site),
    { title: "D", class: "minor", cell: (site) => formatStatistic(site.discordancy) },
    study.has_records && { title: "Trend p", class: "minor", cell: (site) => formatP(site.mk_p) },
    ...floodColumns(),
    {
      title: "What to look at",
      class: "text wide remarks",
      cell: (site) => [
        site.reason && element("div", {}, `${capitalised(site.reason)}.`),
        site.attention && element("div", {}, element("span", { class: "look" }, "▲ "), site.attention),
        siteChips(site),
        flagChips(site.flags),
      ],
    },
  ],
);
