// A site's tables: its design floods with their risk, and every estimator side by side.

const LONGEST_LIFE = 1000;
const ACCEPTED_RISK = 0.1;

const lifetimeRisk = (period, years) => -Math.expm1(years * Math.log1p(-1 / period));
const periodForRisk = (risk, years) => -1 / Math.expm1(Math.log1p(-risk) / years);

function designTable(site) {
  const [floods, textbook] = [site.design, textbookFloods(site)];
  const life = counted(state.designLife, "year");
  const columns = [
    PERIOD_COLUMN,
    { title: inUnits(`Design ${FLOOD}`), class: "key", cell: (at) => formatFlow(floods.quantile[at]) },
    { title: `Lower ${study.confidence} bound`, cell: (at) => formatFlow(floods.lower[at]) },
    { title: `Upper ${study.confidence} bound`, cell: (at) => formatFlow(floods.upper[at]) },
    textbook &&
      floods.method !== textbookMethod(site) && {
        title: TEXTBOOK,
        cell: (at) => formatFlow(textbook.quantile[at]),
      },
    { title: "Chance in any year", class: "minor", cell: (at) => formatChance(1 / study.periods[at]) },
    {
      title: `Risk in ${life}`,
      cell: (at) => formatChance(lifetimeRisk(study.periods[at], state.designLife)),
    },
  ];
  const needed = formatCount(Math.round(periodForRisk(ACCEPTED_RISK, state.designLife)));
  const risk = `Risk is the chance of at least one exceedance. To keep it to ${formatChance(ACCEPTED_RISK)} in ${life}, design for the ${needed}-year ${FLOOD}.`;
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
  const controls = element("div", { class: "controls" }, element("label", {}, "Design life in years ", life));
  const title = `${atDuration(`Design ${FLOODS}`)}: ${methodLabel(site, site.design.method)}`;
  return titled([title, " ", choiceChip(site)], holder, controls);
}

const choiceChip = ({ design }) =>
  design?.chosen_for && element("span", { class: "flag chosen" }, "Engineer's choice");

function estimatorSection(site) {
  const columns = Object.entries(site.estimates).map(([method, { quantile, lower, upper }]) => ({
    title: methodLabel(site, method),
    cell: (at) => withBounds(quantile[at], lower?.[at], upper?.[at]),
    mark: () => method === site.design.method && "key",
  }));
  const missing = Object.entries(site.missing ?? {}).map(([method, reason]) =>
    remark(`${methodLabel(site, method)} is missing: ${reason}.`),
  );
  const section = titled(
    inUnits(
      HAS_DURATIONS ? atDuration("Other estimators") : `Every estimator, with ${study.confidence} bounds`,
    ),
    table("Every estimator", [PERIOD_COLUMN, ...columns], PERIOD_ROWS),
    missing,
    remark(
      "The ",
      element("a", { href: "#methods" }, "methods"),
      " say what each estimator assumes.",
      site.estimates.outlook && " The outlook extends what the records show. It is no climate projection.",
      HAS_DURATIONS && " Every estimator is in estimates.csv, with its bounds.",
    ),
  );
  Object.assign(section, { id: "estimators", className: columns.length > 3 ? "whole stacked" : "whole" });
  return section;
}
