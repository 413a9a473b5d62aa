// Fills the page from an Overview. A saved report holds its own, and a live page polls the
// coordinator for it.

const MOST_ROWS = 100;
const STATUS_TONES = { optimal: "good", near_optimal: "good", shortfall: "bad" };
let current = JSON.parse(byId("data").textContent);

function showTiles({ result, members = [], agent_count: agents }) {
  const { status = "working", counts = {}, price = [] } = result;
  const silent = members.filter((member) => member.state === "silent").length;
  const tiles = [
    ["Status", status.replace("_", " "), STATUS_TONES[status] ?? "warn"],
    ["Cost", amount(result.objective)],
    result.residual === undefined ? ["Gap", amount(result.gap)] : ["Residual", amount(result.residual)],
  ];
  if (price.length) tiles.push([price.length > 1 ? "Price, first period" : "Price", amount(price[0], largest(price))]);
  if (agents) tiles.push(["Agents", amount(agents) + (silent ? `, ${amount(silent)} silent` : ""), silent ? "bad" : ""]);
  tiles.push(counts.bytes ? ["Traffic so far", bytes(counts.bytes)] : ["Steps", amount(counts.steps ?? 0)]);
  byId("tiles").replaceChildren(...tiles.map(([name, value, tone]) => {
    const tile = element("div");
    tile.append(element("dt", name), element("dd", value, tone));
    return tile;
  }));
}

function showNotices({ result, cluster = {} }) {
  const notices = [
    [cluster.trouble, "bad"],
    [cluster.refusal, "bad"],
    [cluster.over_cap && "Setpoints are over the cap until the lower total is traded through.", "bad"],
    [result.reason, "warn"],
    ...(result.notes ?? []).map((note) => [note, "faint"]),
  ];
  byId("notices").replaceChildren(...notices.filter(([text]) => text).map(([text, tone]) => element("p", text, `banner ${tone}`)));
}

// Lists the agents that match the filter, with those in the worst state first.
function showAgents({ members = [] }) {
  byId("agents-card").hidden = members.length === 0;
  const wanted = byId("filter").value.toLowerCase();
  const rank = (member) => ["bad", "warn", "good"].indexOf(toneOf(member));
  const found = members.filter((member) => member.name.toLowerCase().includes(wanted)).sort((a, b) => rank(a) - rank(b));
  const scale = largest(members.map((member) => member.x ?? 0));
  const rows = found.slice(0, MOST_ROWS).map((member) => {
    const { name, state, trouble, silences, cut_off: cutOff } = member;
    const past = silences > (state === "silent" ? 1 : 0) && `fell silent ${silences}×`;
    const tone = toneOf(member) === "good" ? "" : toneOf(member);
    return { cells: [name, amount(member.x, scale), [state, cutOff && "cut off", trouble, past].filter(Boolean).join("; ")], tone };
  });
  const more = found.length - rows.length;
  fillTable("agents", ["Name", "x", members[0]?.state ? "State" : ""], rows, more ? `and ${amount(more)} more` : found.length ? "" : "No such agent.");
}

function showShortfalls(overview) {
  const { shortfall = [], misses = [], problem } = overview.result;
  byId("shortfalls-card").hidden = Boolean(problem);
  // An imbalance this far below the plan's largest value is rounding error.
  const negligible = 1e-6 * largest((overview.plan ?? []).flatMap((curve) => curve.values ?? []));
  const rows = [
    ...shortfall.flatMap((value, t) => (Math.abs(value) > negligible ? [[value > 0 ? "too little supply" : "too much supply", t, Math.abs(value)]] : [])),
    ...misses.map((miss) => [`${miss.agent}: ${miss.field}`, miss.period, miss.amount]),
  ].map(([what, period, size]) => ({ cells: [what, periodName(overview, period), amount(size)], tone: "bad" }));
  const more = Math.max(0, rows.length - MOST_ROWS) + (overview.miss_count ?? 0) - misses.length;
  fillTable("shortfalls", ["What", "Period", "By"], rows.slice(0, MOST_ROWS), more ? `and ${amount(more)} more` : rows.length ? "" : "None.");
}

function show(overview) {
  const { title = "", events = [], facts = [], cluster = {} } = overview;
  document.title = `${(overview.result.status ?? "").replace("_", " ")} · Evenkeel ${title}`;
  byId("title").textContent = title;
  byId("clock").textContent = [cluster.time?.replace("T", " "), cluster.speed > 1 && `${cluster.speed} times as fast`].filter(Boolean).join(", ");
  showTiles(overview);
  showNotices(overview);
  byId("facts-card").hidden = facts.length === 0;
  fillTable("facts", [], facts.map(({ name, value }) => ({ cells: [name, value] })));
  showAgents(overview);
  showShortfalls(overview);
  byId("events-card").hidden = events.length === 0;
  fillTable("events", [], events.map(({ time, text, warning }) => ({ cells: [moment(overview, time), text], tone: warning ? "warn" : "" })).reverse());
  for (const drawChart of [drawPlan, drawCharge, drawCostAndGap, drawTraffic, drawTopology]) drawChart(overview);
  document.body.dataset.shown = Number(document.body.dataset.shown ?? 0) + 1;
}

// Making a status occupies the coordinator's only thread, so a slow answer makes the page ask less
// often.
async function poll() {
  const began = performance.now();
  try {
    if (!document.hidden || !current) {
      const answer = await fetch("v1/overview", { signal: AbortSignal.timeout(10000) });
      const body = await answer.json();
      if (!answer.ok) throw new Error(body.error);
      show((current = body));
      byId("offline").hidden = true;
    }
  } catch (error) {
    byId("offline").textContent = `No news from the coordinator (${error.message}). What is shown may be out of date.`;
    byId("offline").hidden = false;
  }
  document.body.classList.toggle("stale", !byId("offline").hidden);
  setTimeout(poll, Math.min(10000, Math.max(1000, 5 * (performance.now() - began))));
}

byId("filter").addEventListener("input", () => current && showAgents(current));
byId("topology").addEventListener("pointermove", (event) => drawTopology(current, { x: event.offsetX, y: event.offsetY }));
new ResizeObserver(() => current && drawTopology(current)).observe(byId("topology"));
if (current) show(current);
else poll();
