// A region's members, and its tests at each duration.

const MOST_MEMBERS_LISTED = 80;

const atEachDuration = (region) =>
  study.layers
    .map(({ label, regions }) => ({ label, own: regions.find((one) => one.region === region.region) }))
    .filter(({ own }) => own);

function testsByDuration(region) {
  const largestD = ({ members }) => d3.max(members, ([, d]) => d);
  const statistic = (title, name, fails, kind) => ({
    title,
    class: kind,
    cell: ({ own }) => formatStatistic(own[name]),
    mark: ({ own }) => fails(own[name]) && "failed",
  });
  const columns = [
    { title: "Duration", class: "text unbroken", cell: ({ label }) => label },
    { title: "Sites", class: "minor", cell: ({ own }) => formatCount(own.n_sites) },
    {
      title: "Largest D",
      cell: ({ own }) => formatStatistic(largestD(own)),
      mark: ({ own }) => own.n_discordant > 0 && "failed",
    },
    statistic("H1", "h1", (h) => h >= 2),
    ...["h2", "h3"].map((name) => statistic(name.toUpperCase(), name, () => false, "minor")),
    ...Object.keys(study.diagram.curves).map((family) =>
      statistic(
        `Z, ${family.toUpperCase()}`,
        `z_${family}`,
        (z) => family === "gev" && rejects(z),
        family === "gev" ? null : "minor",
      ),
    ),
    { title: "Selected", class: "text", cell: ({ own }) => own.selected.toUpperCase() },
  ];
  const current = ({ own }) => (own === region ? "current" : null);
  return titled(
    "Tests at each duration",
    table("Tests at each duration", columns, atEachDuration(region), current),
    remark(`What follows is for ${state.layer.label}. Choose another duration at the top of the page.`),
  );
}

// Where there are too many to list, the most discordant.
function memberTable(region) {
  const members = membersOf(region);
  const more = members.length - MOST_MEMBERS_LISTED;
  const shown = more > 0 ? d3.sort(members, ({ d }) => -d).slice(0, MOST_MEMBERS_LISTED) : members;
  const ratio = (title, name) => ({ title, cell: ({ site }) => formatRatio(site[name]) });
  const columns = [
    { title: "Site", class: "text", cell: ({ site, pooled }) => [siteLink(site), !pooled && " (left out)"] },
    members.some(({ site }) => site.name) && {
      title: "Name",
      class: "text minor",
      cell: ({ site }) => site.name,
    },
    { title: "n", cell: ({ site }) => formatCount(site.n) },
    { title: inUnits(`Index ${FLOOD}`), class: "minor", cell: ({ site }) => formatFlow(site.record_index) },
    ratio(T_LABEL, "t"),
    ratio(T3_LABEL, "t3"),
    ratio(T4_LABEL, "t4"),
    { title: "D", cell: ({ d }) => formatStatistic(d), mark: ({ discordant }) => discordant && "failed" },
  ];
  return element(
    "div",
    { class: "members" },
    element("h4", {}, atDuration("Members")),
    table("Members", columns, shown),
    more > 0 && remark(`These have the largest D. The other ${formatCount(more)} are in tables/members.csv.`),
  );
}
