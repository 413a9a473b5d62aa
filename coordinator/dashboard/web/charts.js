// Draws four charts with Chart.js: the plan, the batteries' charge, the cost and gap over time, and
// the traffic. Here and in the other scripts, `overview` is an Overview message (overview.proto) as
// JSON.

const PALETTE = ["#3b7dd8", "#f0a430", "#2fa37c", "#d9598c", "#7b61c9", "#4cc0d9", "#c9603a", "#8db63c", "#a3782f", "#5a6fa8"];
const charts = new Map();

Object.assign(Chart.defaults, { animation: false, maintainAspectRatio: false, locale: "en" });
Object.assign(Chart.defaults.plugins.legend, { position: "bottom" });
Object.assign(Chart.defaults.plugins.legend.labels, { boxWidth: 10, boxHeight: 10 });
Object.assign(Chart.defaults.interaction, { mode: "index", intersect: false });
Object.assign(Chart.defaults.elements.line, { borderWidth: 2 });
Object.assign(Chart.defaults.elements.point, { radius: 0 });

// Creates or updates the chart on the canvas `id`, and hides its card if it has no data. Datasets
// are updated in place, matched by `key`, because Chart.js remembers by the object which series the
// reader has hidden.
function draw(id, type, labels, datasets, options) {
  byId(`${id}-card`).hidden = datasets.length === 0;
  Object.assign(Chart.defaults, { color: colour("faint"), borderColor: colour("line") });
  const chart = charts.get(id);
  if (!chart) {
    if (datasets.length) charts.set(id, new Chart(byId(id), { type, data: { labels, datasets }, options }));
    return;
  }
  const known = new Map(chart.data.datasets.map((old) => [old.key, old]));
  chart.data.labels = labels;
  chart.data.datasets = datasets.map((fresh) => Object.assign(known.get(fresh.key) ?? {}, fresh));
  chart.options = options;
  chart.update();
}

function curveName(curve) {
  const name = curve.name ?? `${curve.others.toLocaleString("en")} others`;
  return name.length > 28 ? `${name.slice(0, 27)}…` : name;
}

// A curve without a name is the sum of the smaller ones, and is drawn in grey.
function seriesOf(curve, index) {
  const shade = curve.name === undefined ? "#9aa5b1" : PALETTE[index % PALETTE.length];
  const key = curve.name === undefined ? index : `device ${curve.name}`;
  return { key, label: curveName(curve), data: curve.values ?? [], backgroundColor: shade, borderColor: shade };
}

const axis = (text, more = {}) => ({ title: { display: true, text }, ...more });
const rightAxis = (text, more = {}) => axis(text, { position: "right", grid: { display: false }, ...more });
const periodAxis = () => ({ grid: { display: false }, ticks: { maxRotation: 0, autoSkipPadding: 16 } });

function timeAxis(overview) {
  const callback = (seconds) => moment(overview, seconds);
  // Chart.js puts a tick at the end of the data, which would crowd the last round one.
  const afterBuildTicks = (scale) => (scale.ticks = scale.ticks.filter(({ value }) => value < scale.max));
  return { type: "linear", bounds: "data", grid: { display: false }, afterBuildTicks, ticks: { maxTicksLimit: 5, maxRotation: 0, callback } };
}

const timeTooltip = (overview) => ({ tooltip: { callbacks: { title: ([item]) => item && moment(overview, item.parsed.x) } } });

function drawPlan(overview) {
  const { plan = [], result } = overview;
  const periods = largest(plan.map((curve) => curve.values?.length ?? 0));
  const titles = { fit: "Weights", network: "Rates", projection: "Point" };
  byId("plan-title").textContent = titles[result.problem] ?? (periods > 1 ? "Plan by device, and price" : "Plan by agent");
  if (periods <= 1) {
    // The bars for "others" are left out of fits and projections, where a sum of the numbers means
    // nothing.
    const bars = plan.filter((curve) => curve.name !== undefined || !["fit", "projection"].includes(result.problem));
    const data = bars.map((curve) => curve.values?.[0] ?? null);
    const backgroundColor = bars.map((curve) => seriesOf(curve, 0).backgroundColor);
    const datasets = periods ? [{ key: "bars", label: "x", data, backgroundColor, maxBarThickness: 70 }] : [];
    return draw("plan", "bar", bars.map(curveName), datasets, { plugins: { legend: { display: false } } });
  }
  const datasets = plan.map((curve, index) => ({ ...seriesOf(curve, index), order: 1, barPercentage: 1, categoryPercentage: periods > 100 ? 1 : 0.9 }));
  const ink = { borderColor: colour("text"), backgroundColor: colour("text") };
  datasets.push({ key: "price", type: "line", label: "price", data: result.price ?? [], yAxisID: "price", stepped: "middle", ...ink });
  const scales = { x: { ...periodAxis(), stacked: true }, y: axis("draws ← x → supplies", { stacked: true }), price: rightAxis("price", { beginAtZero: true }) };
  draw("plan", "bar", Array.from({ length: periods }, (_, t) => periodName(overview, t)), datasets, { scales });
}

// A battery gets the colour that it has in the plan. Each value is the charge at the end of its
// period.
function drawCharge(overview) {
  const { charge = [], plan = [] } = overview;
  const datasets = charge.map((curve, index) => {
    const inPlan = plan.findIndex((other) => other.name === curve.name);
    const series = seriesOf(curve, curve.name === undefined || inPlan < 0 ? index : inPlan);
    return { ...series, yAxisID: curve.name === undefined ? "others" : "y", pointRadius: curve.values.length > 1 ? 0 : 3 };
  });
  const labels = (charge[0]?.values ?? []).map((_, t) => periodName(overview, t + 1));
  const scales = { x: periodAxis(), y: axis("energy", { beginAtZero: true }), others: rightAxis("others", { display: "auto", beginAtZero: true }) };
  draw("charge", "line", labels, datasets, { scales });
}

function line(key, shade, data, more = {}) {
  return { key, label: key, data, borderColor: shade, backgroundColor: shade, pointRadius: data.length < 30 ? 2 : 0, ...more };
}

function drawCostAndGap(overview) {
  const { samples = [] } = overview;
  const costs = samples.map(({ time, cost }) => ({ x: time, y: cost ?? null }));
  // A gap of zero has no place on a logarithmic scale.
  const gaps = samples.map(({ time, gap }) => ({ x: time, y: gap === undefined ? null : Math.log10(Math.max(gap, 1e-16)) }));
  const datasets = [line("cost", PALETTE[0], costs, { stepped: true }), line("gap", PALETTE[1], gaps, { stepped: true, yAxisID: "gap" })];
  const ticks = { precision: 0, maxTicksLimit: 6, callback: (power) => `1e${power}` };
  const plugins = timeTooltip(overview);
  plugins.tooltip.callbacks.label = ({ dataset, parsed }) => `${dataset.label}: ${amount(dataset.key === "gap" ? 10 ** parsed.y : parsed.y)}`;
  const scales = { x: timeAxis(overview), y: axis("cost"), gap: rightAxis("gap", { ticks, suggestedMax: 0, suggestedMin: -8 }) };
  draw("course", "line", [], samples.length ? datasets : [], { scales, plugins });
}

// Rates are taken over at least a fiftieth of the time shown, since counts arrive in bursts.
function drawTraffic(overview) {
  const { samples = [] } = overview;
  const span = samples.length ? (samples.at(-1).time - samples[0].time) / 50 : 0;
  const rates = { messages: [], bytes: [] };
  let from = samples[0];
  for (const to of samples) {
    if (to.time - from.time <= span) continue;
    for (const [key, points] of Object.entries(rates)) {
      points.push({ x: to.time, y: Math.max(0, (to[key] ?? 0) - (from[key] ?? 0)) / (to.time - from.time) });
    }
    from = to;
  }
  const datasets = [line("messages a second", PALETTE[2], rates.messages), line("bytes a second", PALETTE[4], rates.bytes, { yAxisID: "bytes" })];
  const scales = { x: timeAxis(overview), y: axis("messages", { beginAtZero: true }), bytes: rightAxis("bytes", { beginAtZero: true, ticks: { callback: bytes } }) };
  draw("traffic", "line", [], samples.at(-1)?.messages ? datasets : [], { scales, plugins: timeTooltip(overview) });
}
