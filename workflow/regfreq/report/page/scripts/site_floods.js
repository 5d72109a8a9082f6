// A site's tables: its design floods with their risk, and every estimator side by side.

const LONGEST_LIFE = 1000;
const ACCEPTED_RISK = 0.1;

const lifetimeRisk = (period, years) => -Math.expm1(years * Math.log1p(-1 / period));
const periodForRisk = (risk, years) => -1 / Math.expm1(Math.log1p(-risk) / years);

function designTable(site) {
  const floods = designFloods(site);
  const life = counted(state.designLife, "year");
  const columns = [
    PERIOD_COLUMN,
    { title: inUnits("Design flood"), class: "key", cell: (at) => formatFlow(floods.quantile[at]) },
    { title: `Lower ${study.confidence} bound`, cell: (at) => formatFlow(floods.lower[at]) },
    { title: `Upper ${study.confidence} bound`, cell: (at) => formatFlow(floods.upper[at]) },
    {
      title: "Growth factor",
      class: "minor",
      cell: (at) => formatRatio(floods.quantile[at] / site.index_flood),
    },
    { title: "Chance in any year", class: "minor", cell: (at) => formatChance(1 / study.periods[at]) },
    {
      title: `Risk in ${life}`,
      cell: (at) => formatChance(lifetimeRisk(study.periods[at], state.designLife)),
    },
  ];
  const needed = formatCount(Math.round(periodForRisk(ACCEPTED_RISK, state.designLife)));
  const risk = `Risk is the chance of at least one exceedance. To keep it to ${formatChance(ACCEPTED_RISK)} in ${life}, design for the ${needed}-year flood.`;
  return [table("Design floods", columns, PERIOD_ROWS), remark(risk)];
}

function designSection(site) {
  const holder = element("div", { id: "design-floods" }, designTable(site));
  const input = ({ target }) => {
    if (!target.checkValidity()) return;
    state.designLife = target.valueAsNumber;
    fill(holder, designTable(site));
  };
  const life = element("input", {
    id: "design-life",
    type: "number",
    min: 1,
    max: LONGEST_LIFE,
    required: "",
    value: state.designLife,
    input,
  });
  const controls = element(
    "div",
    { class: "controls" },
    element("label", {}, "Design life in years ", life),
    element("button", { type: "button", id: "download", click: () => downloadFloods(site) }, "Download CSV"),
  );
  const title = site.ungauged
    ? "Regional GEV with a predicted index flood"
    : study.methods.index_flood_gev.label;
  return titled([title, study.simulated && ` (${study.simulated.toLowerCase()})`], controls, holder);
}

function estimatorSection(site) {
  const columns = Object.entries(site.estimates).map(([method, { quantile, lower, upper }]) => ({
    title: methodLabel(site, method),
    cell: (at) => [formatFlow(quantile[at]), element("small", {}, formatRange(lower[at], upper[at]))],
  }));
  const missing = Object.entries(site.missing).map(([method, reason]) =>
    remark(`${methodLabel(site, method)} is missing: ${reason}.`),
  );
  const section = titled(
    inUnits(`Every estimator, with ${study.confidence} bounds`),
    table("Every estimator", [PERIOD_COLUMN, ...columns], PERIOD_ROWS),
    missing,
    remark("The ", element("a", { href: "#methods" }, "methods"), " say what each estimator assumes."),
  );
  Object.assign(section, { id: "estimators", className: "whole stacked" });
  return section;
}
