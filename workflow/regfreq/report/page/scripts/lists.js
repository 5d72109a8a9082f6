// The tables of all regions and all sites, with the filters that the summary links to.

const FIRST_ROWS = 15;
const MORE_ROWS = 200;
const PRINTED_ROWS = 120;

class List {
  // `filters` maps a key to [label, test]; `kind` is the first part of the ids and of the addresses.
  constructor(kind, items, filters, columns, rowClass) {
    Object.assign(this, {
      kind,
      items,
      filters,
      columns,
      rowClass,
      limit: FIRST_ROWS,
      select: byId(`${kind}-filter`),
    });
    const option = ([key, [label, test]]) => {
      const count = items.filter(test).length;
      return count > 0 && element("option", { value: key }, `${label} (${formatCount(count)})`);
    };
    fill(this.select, Object.entries(filters).map(option));
    this.select.addEventListener("change", () => this.filter(this.select.value));
  }

  filter(key) {
    this.select.value = key;
    if (!this.select.value) this.select.value = "all";
    this.limit = FIRST_ROWS;
    this.show();
  }

  show() {
    const [label, test] = this.filters[this.select.value];
    const rows = this.items.filter(test);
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
      table(label, this.columns, shown, this.rowClass),
      more > 0 &&
        element(
          "button",
          { type: "button", click },
          more > MORE_ROWS ? `Show ${MORE_ROWS} more of ${formatCount(more)}` : `Show the other ${more}`,
        ),
    );
  }
}

const REFERENCE_YEARS = `${formatPeriod(study.reference_period)}-year`;

const regionList = new List(
  "region",
  study.regions,
  {
    all: [`All ${REGION_WORD.toLowerCase()}s`, () => true],
    not_homogeneous: ["Not shown to be homogeneous", (region) => region.h1 === null || region.h1 >= 1],
    gev_rejected: ["GEV rejected", (region) => hasFlag(region, "gev_rejected")],
    discordant: ["With discordant sites", (region) => region.n_discordant > 0],
  },
  [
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
      title: `${REFERENCE_YEARS} growth factor`,
      cell: (region) => formatStatistic(region.growth.gev?.growth_factor[REFERENCE]),
    },
  ],
  (region) => (region === state.region ? "current" : null),
);

const siteList = new List(
  "site",
  study.sites,
  {
    all: ["All sites", () => true],
    warned: ["With a warning", (site) => site.status === "used" && site.flags.some(isWarning)],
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
  [
    { title: "Site", class: "text", cell: siteLink },
    study.sites.some((site) => site.name) && { title: "Name", class: "text wide", cell: (site) => site.name },
    !study.pooling_groups && { title: "Region", class: "text", cell: (site) => regionLink(site.region) },
    { title: "Years", cell: (site) => formatCount(site.n) },
    { title: "D", cell: (site) => formatStatistic(site.discordancy) },
    study.has_records && { title: "Trend p", cell: (site) => formatP(site.mk_p) },
    {
      title: inUnits(`${REFERENCE_YEARS} flood`),
      cell: (site) => formatFlow(designFloods(site)?.quantile[REFERENCE]),
    },
    {
      title: "Flags, or why left out",
      class: "text wide",
      cell: (site) => [site.reason && element("div", {}, site.reason), flagChips(site.flags)],
    },
  ],
);
