// Numbers, times and tables as text. Nothing here or elsewhere parses a string as markup.

const byId = (id) => document.getElementById(id);
const colour = (name) => getComputedStyle(document.documentElement).getPropertyValue(`--${name}`);

function element(tag, text = "", className = "") {
  return Object.assign(document.createElement(tag), { textContent: text, className });
}

// `scale` is the size of its neighbours, beside which a solver's dust is zero.
function amount(value, scale = 0) {
  if (typeof value !== "number") return value ?? "–";
  const size = Math.abs(value);
  if (size <= 1e-6 * scale) return "0";
  if (size < 1e-3 || size >= 1e12) return value.toExponential(1);
  return value.toLocaleString("en", size < 1e4 ? { maximumSignificantDigits: 5 } : { maximumFractionDigits: 0 });
}

const largest = (values) => values.reduce((most, value) => Math.max(most, Math.abs(value)), 0);

function bytes(count) {
  const power = Math.min(4, Math.floor(Math.log10(Math.max(count, 1)) / 3));
  return `${Number((count / 1000 ** power).toPrecision(3))} ${["B", "kB", "MB", "GB", "TB"][power]}`;
}

function moment(view, seconds) {
  if (view.started === undefined) return `${Number(seconds.toPrecision(4))} s`;
  return new Date(1000 * (view.started + seconds)).toLocaleTimeString("en-GB");
}

// The time of day in the scenario's zone, or else the number of the period.
function periodName(view, index) {
  const { start, timezone, period = 0, period_hours: hours } = view.cluster ?? {};
  const offset = /(Z|[+-]\d\d:\d\d)$/;
  if (!start || Number.isNaN(Date.parse(start))) return String(period + index);
  const from = Date.parse(timezone && offset.test(start) ? start : `${start.replace(offset, "")}Z`);
  const style = { timeZone: timezone || "UTC", weekday: "short", hour: "2-digit", minute: "2-digit" };
  try {
    return new Date(from + index * hours * 3.6e6).toLocaleString("en-GB", style);
  } catch {
    return String(period + index); // The browser does not know the zone.
  }
}

// A row is {cells, tone}. The table is left alone if nothing has changed, so that a selection stays.
function fillTable(id, headings, rows, footnote = "") {
  const table = byId(id);
  const content = JSON.stringify([rows, footnote]);
  if (table.content === content) return;
  table.content = content;
  const line = (tag, { cells, tone }) => {
    const row = element("tr", "", tone ?? "");
    row.append(...cells.map((cell) => element(tag, cell)));
    return row;
  };
  table.replaceChildren(...rows.map((row) => line("td", row)));
  if (rows.length && headings.length) table.prepend(line("th", { cells: headings }));
  if (footnote) {
    table.append(line("td", { cells: [footnote], tone: "faint" }));
    table.lastChild.firstChild.colSpan = Math.max(1, headings.length);
  }
}
