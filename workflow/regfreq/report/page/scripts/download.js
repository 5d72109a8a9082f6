// A site's floods as a CSV file, with the digits of estimates.csv; or its depths by duration, as shown.

// A spreadsheet runs a cell that starts like this; an apostrophe before it makes it text.
const FORMULA = /^'*\s*(?:[=@\t\r]|[+-](?![0-9.]*$))/;

function csvCell(value) {
  if (typeof value !== "string") return value ?? "";
  const text = FORMULA.test(value) ? `'${value}` : value;
  return /[",;\t\r\n]/.test(text) ? `"${text.replaceAll('"', '""')}"` : text;
}

function estimateRows(site) {
  return Object.entries(site.estimates).flatMap(([method, estimate]) =>
    study.periods.map((period, at) => ({
      return_period: period,
      method,
      distribution: estimate.distribution,
      quantile: estimate.quantile[at],
      lower: estimate.lower[at],
      upper: estimate.upper[at],
      flags: estimate.flags[at] ?? estimate.flags[0],
      design: method === site.design.method ? "True" : "False",
    })),
  );
}

function depthRows(site) {
  return durationsOf(site).flatMap(({ minutes, design }) =>
    study.periods.map((period, at) => ({
      duration: minutes,
      return_period: period,
      depth: design.quantile[at],
      lower: design.lower[at],
      upper: design.upper[at],
      borrowed: design.borrowed ? "True" : "False",
    })),
  );
}

function floodsAsCsv(site) {
  const rows = (HAS_DURATIONS ? depthRows : estimateRows)(site).map((row) => ({
    site_id: site.site_id,
    name: site.name,
    ...row,
    units: study.units,
    ...(study.simulated && { simulated: "True" }),
  }));
  return [Object.keys(rows[0]), ...rows.map(Object.values)]
    .map((cells) => `${cells.map(csvCell).join(",")}\r\n`)
    .join("");
}

function downloadFloods(site) {
  // The byte-order mark tells Excel that the names are in UTF-8.
  const href = URL.createObjectURL(new Blob(["\ufeff", floodsAsCsv(site)], { type: "text/csv" }));
  const name = site.site_id.replace(/[^\p{L}\p{N}_.-]+/gu, "_").slice(0, 60);
  element("a", { href, download: `design-${HAS_DURATIONS ? "depths" : "floods"}-${name}.csv` }).click();
  setTimeout(() => URL.revokeObjectURL(href), 60_000);
}
