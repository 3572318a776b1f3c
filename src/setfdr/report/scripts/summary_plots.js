// The figures that the page opens on. Each draws into an empty container.

const NARROW = 680;
const LARGEST_DOT = 8;

const setStyle = (set) => (set.enriched ? `fill ${set.direction}` : "hollow");

function clickableRow(chart, set, top, height) {
  const area = svg("rect", { class: "row", x: 0, y: top, width: chart.width, height });
  return chart.add("a", { href: addressOf(set.comparison, set) }, svg("title", {}, set.set), area);
}

// On a narrow screen each name stands above its bar.
function drawOverview(container, rows, result) {
  const narrow = container.clientWidth < NARROW;
  const scale = result.ofLists ? (ratio) => Math.log2(Math.min(Math.max(ratio ?? Infinity, 1 / 4), 256)) : (value) => value ?? 0;
  const values = rows.map(({ set }) => scale(set.effect));
  const [low, high] = extent([0, ...values]);
  const [margin, step] = [(high - low || 1) * 0.06, narrow ? 36 : 25];
  const names = rows.map(({ set, nSimilar }) => [set.set, nSimilar ? ` (+${whole(nSimilar)})` : ""]);
  const room = narrow ? container.clientWidth : Math.min(Math.max(...names.map((parts) => widthOf(parts.join("")))), container.clientWidth * 0.45);
  const chart = new Chart(container, {
    height: 48 + step * rows.length, left: narrow ? 10 : room + 18, right: 150, x: [low - margin, high + margin],
    y: [rows.length - 0.5, -0.5], title: `Top sets, ${rows[0].set.comparison.title}`,
  });
  const most = Math.max(1, ...rows.map(({ set }) => set.n_called));
  if (!narrow) chart.line(chart.yRange.map((y) => [0, y]), "axis");
  rows.forEach(({ set }, row) => {
    const [y, [name, similar]] = [row + (narrow ? 0.2 : 0), names[row]];
    const label = fitted(name, room - widthOf(similar)) + similar;
    if (narrow) chart.text(0, chart.y(y) - 12, label, { class: "name" });
    else chart.text(chart.left - 12, chart.y(y) + 4, label, { class: "name", "text-anchor": "end" });
    chart.line([[0, y], [values[row], y]], "curve all");
    chart.dot(values[row], y, setStyle(set), "", 3 + (LARGEST_DOT - 3) * Math.sqrt(set.n_called / most));
    chart.text(chart.right + 10, chart.y(y) + 4, `q ${result.qText(set)}`);
    chart.text(chart.width, chart.y(y) + 4, result.counts(set), { "text-anchor": "end" });
    clickableRow(chart, set, chart.y(row - 0.5), step);
  });
  if (result.ofLists) chart.xAxis(result.effect.axis, roundTicks(chart.xRange, 5).filter(Number.isInteger), (power) => `${power === 8 ? "≥" : ""}${2 ** power}`);
  else chart.xAxis(narrow ? result.effect.name : result.effect.axis);
}

function drawGrid(container, result) {
  const { comparisons, across } = result;
  const narrow = container.clientWidth < NARROW;
  const room = narrow ? container.clientWidth : Math.min(Math.max(...across.map((set) => widthOf(set.set))), container.clientWidth * 0.45);
  const [left, step] = narrow ? [2, 34] : [room + 14, 22];
  const column = Math.max(Math.min((container.clientWidth - left - 4) / comparisons.length, 44), 16);
  const labels = comparisons.map((each) => fitted(each.label, 130));
  const top = 10 + Math.max(...labels.map(widthOf));
  const chart = new Chart(container, {
    width: left + column * comparisons.length + 4, height: top + step * across.length + 4, left, right: 4, top, bottom: 4,
    x: [-0.5, comparisons.length - 0.5], y: [across.length - 0.5, -0.5], title: "Top sets across comparisons",
  });
  const identity = (set) => `${set.collection}\n${set.set}`;
  const rowOf = new Map(across.map((set, row) => [identity(set), row + (narrow ? 0.2 : 0)]));
  for (const set of across) {
    const y = rowOf.get(identity(set));
    chart.line(chart.xRange.map((x) => [x, y]), "rule");
    if (narrow) chart.text(0, chart.y(y) - 11, fitted(set.set, chart.width), { class: "name" });
    else chart.text(left - 8, chart.y(y) + 4, fitted(set.set, room), { class: "name", "text-anchor": "end" });
  }
  comparisons.forEach((comparison, x) => {
    chart.add("text", { transform: `translate(${chart.x(x) + 4},${top - 6}) rotate(-90)` }, labels[x]);
    for (const set of comparison.sets.filter((each) => rowOf.has(identity(each)))) {
      const tip = `${set.set}\n${comparison.title}: ${set.direction}, q ${result.qText(set)} ${result.counts(set)}`;
      const dot = chart.dot(x, rowOf.get(identity(set)), setStyle(set), tip, Math.sqrt(5 + 13 * Math.min(-Math.log10(set.q), 4)));
      chart.add("a", { href: addressOf(comparison, set) }, dot);
    }
  });
}
