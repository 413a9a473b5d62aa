// Formats numbers, times and tables. Names come from agents, so no script of this page parses a
// string as markup.

const byId = (id) => document.getElementById(id);
const colour = (name) => getComputedStyle(document.documentElement).getPropertyValue(`--${name}`);

function element(tag, text = "", className = "") {
  return Object.assign(document.createElement(tag), { textContent: text, className });
}

// Formats a number. `scale` is the size of the numbers shown beside it: a millionth of that is
// rounding error, and shows as 0.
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

// Formats the seconds since the start as a time of day, or as seconds if the overview has no start.
function moment(overview, seconds) {
  if (overview.started === undefined) return `${Number(seconds.toPrecision(4))} s`;
  return new Date(1000 * (overview.started + seconds)).toLocaleTimeString("en-GB");
}

// Labels the horizon's period `index` by its start in the scenario's time zone, or else by its
// number.
function periodName(overview, index) {
  const { start, timezone, period = 0, period_hours: hours } = overview.cluster ?? {};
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

// A row is {cells, tone}. The table is left alone if nothing has changed, so that text which the
// reader has selected stays selected.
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
