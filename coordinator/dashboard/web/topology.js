// Draws the agents and their links on a canvas.

// Larger clusters are drawn without names.
const MOST_NAMED = 40;
// Larger clusters are drawn as a grid, since `relax` takes time in the square of their size.
const MOST_RELAXED = 250;
// The positions are kept until the topology changes.
let layout = { key: "", points: [] };

// A tone is the CSS class, and the colour, that says how well something is doing.
function toneOf({ state, trouble, cut_off: cutOff }) {
  if (state === "silent") return "bad";
  return cutOff || trouble || (state && state !== "running") ? "warn" : "good";
}

// An Overview lists its links as one flat list of member indices, two for each link.
function pairs(list = []) {
  return Array.from({ length: list.length / 2 }, (_, k) => [list[2 * k], list[2 * k + 1]]);
}

// Lays the graph out by stress majorisation: in turn, each agent moves to where its distances from
// the others best match the numbers of hops to them.
function relax(count, links) {
  const near = Array.from({ length: count }, () => []);
  for (const [a, b] of links) {
    near[a].push(b);
    near[b].push(a);
  }
  const hops = near.map((_, start) => {
    const found = new Map([[start, 0]]);
    for (const [node, far] of found) near[node].forEach((next) => found.has(next) || found.set(next, far + 1));
    const beyond = Math.max(...found.values()) + 1;
    return near.map((__, node) => found.get(node) ?? beyond);
  });
  const points = near.map((_, i) => [Math.cos((2 * Math.PI * i) / count), Math.sin((2 * Math.PI * i) / count)]);
  for (let round = 0; round < 80 && count > 1; round++) {
    points.forEach(([x, y], i) => {
      let [sumX, sumY, weights] = [0, 0, 0];
      points.forEach(([u, v], j) => {
        if (i === j) return;
        const weight = hops[i][j] ** -2;
        const stretch = hops[i][j] / (Math.hypot(x - u, y - v) || 1);
        sumX += weight * (u + stretch * (x - u));
        sumY += weight * (v + stretch * (y - v));
        weights += weight;
      });
      points[i] = [sumX / weights, sumY / weights];
    });
  }
  return points;
}

// Returns each agent's position in the unit square. A grid keeps the agents' order, so those of one
// host form a block.
function place(count, links) {
  const columns = Math.ceil(Math.sqrt(1.4 * count));
  const points = count <= MOST_RELAXED ? relax(count, links) : Array.from({ length: count }, (_, i) => [i % columns, Math.floor(i / columns)]);
  const [toX, toY] = [0, 1].map((side) => {
    const values = points.map((point) => point[side]);
    const [least, most] = [Math.min(...values), Math.max(...values)];
    return (value) => (most - least < 1e-3 ? 0.5 : (value - least) / (most - least));
  });
  return points.map(([x, y]) => [toX(x), toY(y)]);
}

// `pointer`, if given, is a position on the canvas. The agent there is shown with its name and its
// links.
function drawTopology(overview, pointer) {
  const { members = [] } = overview;
  byId("topology-card").hidden = members.length === 0;
  if (!members.length) return;
  const [links, cut] = [pairs(overview.links), pairs(overview.cut_links)];
  const key = `${members.length} ${overview.links}`;
  if (layout.key !== key) layout = { key, points: place(members.length, links) };

  const canvas = byId("topology");
  const { clientWidth: width, clientHeight: height } = canvas;
  Object.assign(canvas, { width: width * devicePixelRatio, height: height * devicePixelRatio });
  const pen = canvas.getContext("2d");
  pen.scale(devicePixelRatio, devicePixelRatio);
  const named = members.length <= MOST_NAMED;
  const [side, top] = named ? [42, 22] : [8, 8];
  const at = layout.points.map(([x, y]) => [side + x * (width - 2 * side), top + y * (height - 2 * top)]);
  const radius = Math.max(1.2, Math.min(8, 0.28 * Math.sqrt((width * height) / members.length)));
  const ink = Object.fromEntries(["good", "warn", "bad", "faint", "text", "card"].map((name) => [name, colour(name)]));
  const chosen = pointer ? at.findIndex(([x, y]) => Math.hypot(x - pointer.x, y - pointer.y) < radius + 2) : -1;

  const stroke = (some, shade, alpha, dashes = []) => {
    Object.assign(pen, { strokeStyle: shade, globalAlpha: alpha, lineWidth: dashes.length ? 1.5 : 1 });
    pen.setLineDash(dashes);
    pen.beginPath();
    for (const [a, b] of some) {
      pen.moveTo(...at[a]);
      pen.lineTo(...at[b]);
    }
    pen.stroke();
    pen.globalAlpha = 1;
  };
  const down = new Set(cut.flatMap(([a, b]) => [`${a} ${b}`, `${b} ${a}`]));
  const up = links.filter(([a, b]) => !down.has(`${a} ${b}`));
  if (members.length <= MOST_RELAXED) stroke(up, ink.faint, Math.min(0.5, 60 / links.length + 0.08));
  stroke(cut, ink.bad, Math.min(1, 20 / cut.length + 0.05), [5, 4]);
  stroke(up.filter((link) => link.includes(chosen)), ink.text, 1);

  Object.assign(pen, { font: "12px system-ui, sans-serif", textAlign: "center", strokeStyle: ink.card, lineWidth: 3, lineJoin: "round" });
  pen.setLineDash([]);
  members.forEach((member, index) => {
    const [x, y] = at[index];
    const tone = toneOf(member);
    pen.fillStyle = ink[tone];
    pen.beginPath();
    // A silent agent differs in shape too, for readers who cannot tell red from green.
    if (tone === "bad") pen.rect(x - radius - 1, y - radius - 1, 2 * radius + 2, 2 * radius + 2);
    else pen.arc(x, y, radius, 0, 2 * Math.PI);
    pen.fill();
    if (!named) return;
    const label = member.name.length > 14 ? `${member.name.slice(0, 13)}…` : member.name;
    pen.fillStyle = ink.text;
    pen.strokeText(label, x, y + radius + 12, 2 * side);
    pen.fillText(label, x, y + radius + 12, 2 * side);
  });

  byId("tip").hidden = chosen < 0;
  if (chosen >= 0) byId("tip").textContent = [members[chosen].name, members[chosen].state].filter(Boolean).join(": ");
  const count = (tone) => members.filter((member) => toneOf(member) === tone).length;
  const entries = [[`● ${count("good")} ${members[0].state ? "running" : "agents"}`, "good"]];
  if (members[0].state) entries.push([`● ${count("warn")} held up`, "warn"], [`■ ${count("bad")} silent`, "bad"], [`╌ ${cut.length} links down`, "bad"]);
  if (members.length > MOST_RELAXED) entries.push(["point at one for its links", ""]);
  byId("key").replaceChildren(...entries.flatMap(([text, tone]) => [element("span", text, text.includes(" 0 ") ? "" : tone), " "]));
}
