// Numbers as text.

const UNITS = study.units ? study.units_label : "";
const NO_NUMBER = "–";
const orDash = (format) => (value) => (known(value) ? format(value) : NO_NUMBER);

const formatFlow = orDash((value) => (value === 0 ? "0" : d3.format(",.4r")(value)));
const formatCount = orDash(d3.format(",d"));
const formatPeriod = d3.format(",.10~r");
const formatStatistic = orDash(d3.format(".2f"));
const formatRatio = orDash(d3.format(".3f"));
const formatP = orDash((p) => (p < 0.001 ? "< 0.001" : p.toFixed(3)));
const formatRange = (lower, upper, format = formatFlow) => `${format(lower)} – ${format(upper)}`;
const counted = (count, noun) => `${formatCount(count)} ${noun}${count === 1 ? "" : "s"}`;
const inUnits = (label) => (UNITS ? `${label} (${UNITS})` : label);
const withUnits = (value) => `${formatFlow(value)} ${UNITS}`.trim();
const formatFeature = orDash(d3.format(",.6~r"));
const formatChange = orDash((percent) => `${d3.format("+.1f")(percent)}%`);
const capitalised = (text) => text.charAt(0).toUpperCase() + text.slice(1);
const periodName = (period) => `${formatPeriod(period)}-year ${FLOOD}`;
const TEXTBOOK = `Index-${FLOOD} GEV`;

// Never rounds a chance up to a certainty.
const formatChance = (chance) => (chance > 0.9995 ? "> 99.9%" : `${d3.format(".3~r")(100 * chance)}%`);
const shortened = (text, longest) =>
  [...text].length > longest ? `${[...text].slice(0, longest - 1).join("")}…` : text;
