// Building elements. Text always enters as text nodes, never as markup.

const byId = (id) => document.getElementById(id);
const present = (children) => children.flat(Infinity).filter((child) => child || child === 0);

function element(tag, attributes = {}, ...children) {
  const node = document.createElement(tag);
  for (const [name, value] of Object.entries(attributes)) {
    if (typeof value === "function") node.addEventListener(name, value);
    else if (value !== undefined && value !== null && value !== false) node.setAttribute(name, value);
  }
  for (const child of present(children)) node.append(child);
  return node;
}

const fill = (node, ...children) => node.replaceChildren(...present(children));
const address = (kind, name) => `#${kind}=${encodeURIComponent(name)}`;
const siteLink = (site) => element("a", { href: address("site", site.site_id) }, site.site_id);
const regionLink = (name) =>
  regionsByName.has(name) ? element("a", { href: address("region", name) }, name) : NO_NUMBER;
const remark = (...text) => element("p", { class: "quiet" }, text);
const pair = (...halves) => element("div", { class: "pair" }, halves);
const titled = (title, ...content) => element("div", { class: "whole" }, element("h4", {}, title), content);

function flagChips(flags) {
  return warningsFirst(flags).map((name) => {
    const flag = study.flags[name];
    return element("span", { class: "flag", title: flag.meaning }, flag.label);
  });
}

function alerts(items) {
  const item = ({ label, level, meaning }) =>
    element("li", { class: level }, element("b", {}, `${label}. `), meaning);
  return present(items).length > 0 && element("ul", { class: "alerts" }, present(items).map(item));
}

function facts(entries) {
  const entry = ([name, value]) => element("div", {}, element("dt", {}, name), element("dd", {}, value));
  return element("dl", { class: "facts" }, entries.filter(Boolean).map(entry));
}

// A column is {title, cell(row), class, mark(row)}; the first one heads its row.
// On a phone, columns of the class "minor" are hidden, so that no number is cut off at the edge.
function table(label, columns, rows, rowClass = () => null) {
  const shown = columns.filter(Boolean);
  const cell = (row) => (column, at) => {
    const names = [column.class, column.mark?.(row)].filter(Boolean).join(" ");
    return element(
      at ? "td" : "th",
      { class: names || null, scope: at ? null : "row", "data-title": column.title },
      column.cell(row),
    );
  };
  const head = shown.map((column) => element("th", { scope: "col", class: column.class }, column.title));
  const body = rows.map((row) => element("tr", { class: rowClass(row) }, shown.map(cell(row))));
  const grid = element(
    "table",
    {},
    element("thead", {}, element("tr", {}, head)),
    element("tbody", {}, body),
  );
  return element("div", { class: "scroll", tabindex: 0, role: "region", "aria-label": label }, grid);
}

const withBounds = (quantile, lower, upper) => [
  formatFlow(quantile),
  known(lower) && element("small", {}, formatRange(lower, upper)),
];
const option = (value, text, chosen) => element("option", { value, selected: chosen && "" }, text);

const PERIOD_ROWS = d3.range(study.periods.length);
const PERIOD_COLUMN = { title: "Return period (years)", cell: (at) => formatPeriod(study.periods[at]) };
