// Load the data, and tie the parts of the page together.

const SETS_IN_OVERVIEW = 12;
const CLOSEST_IN_OVERVIEW = 5;

const result = await Result.load(JSON.parse(byId("data").textContent));
const detail = new Detail(result);
const table = new SetTable(result, showOverview);

function emptied(id) {
  byId(id).replaceChildren();
  return byId(id);
}

function showOverview() {
  const rows = table.leading();
  const enriched = rows.filter(({ set }) => set.enriched);
  const shown = enriched.length ? enriched.slice(0, SETS_IN_OVERVIEW) : rows.slice(0, CLOSEST_IN_OVERVIEW);
  const container = emptied("overview");
  const only = [byId("direction").value, byId("collection").value].filter(Boolean).map((text) => `${text} only`);
  const what = enriched.length ? `${shown.length < enriched.length ? `the first ${shown.length} of ` : ""}${counted(enriched.length, "theme")}` : "no set is enriched, and these come closest";
  byId("overview-caption").textContent = `${[table.comparison.title, ...only].join(", ")}: ${shown.length ? what : "no such set"}.`;
  if (shown.length) drawOverview(container, shown, result);
}

function showChecks() {
  const { comparison } = table;
  const { samples } = comparison;
  byId("samples").hidden = !samples;
  byId("depth-plot").parentElement.hidden = !samples?.depth;
  if (samples) drawSampleMap(emptied("pca-plot"), samples);
  if (samples?.depth) drawDepth(emptied("depth-plot"), samples);
  drawPValues(emptied("p-plot"), comparison.sets);
  if (result.ofLists) return;
  const { p0, delta, sigma } = comparison.null;
  drawNull(emptied("z-plot"), comparison);
  byId("z-caption").textContent =
    `${comparison.title}: z of the ${counted(comparison.z.length, "gene")}. The line is the null, with mean ` +
    `${decimal(delta)} and sd ${decimal(sigma)}, scaled to the share of null genes, ${decimal(p0)}.`;
}

function drawFigures() {
  if (result.comparisons.length > 1) {
    byId("across").hidden = !result.across.length;
    if (result.across.length) drawGrid(emptied("grid"), result);
  }
  showOverview();
  showChecks();
  detail.draw();
}

function followAddress() {
  const { comparison, set } = addressed(result);
  byId("comparison").value = result.comparisons.indexOf(comparison);
  if (comparison !== table.comparison) {
    table.comparison = comparison;
    table.restart();
    showChecks();
  }
  if (set) detail.open(set);
  else detail.dialog.close();
}

byId("comparison").addEventListener("change", (event) => goTo(result.comparisons[event.target.value]));
for (const button of document.querySelectorAll("[data-comparison]")) {
  button.addEventListener("click", () => {
    goTo(result.comparisons[button.dataset.comparison]);
    byId("explorer").scrollIntoView();
  });
}
addEventListener("hashchange", followAddress);
addEventListener("resize", drawFigures);
byId("loading").hidden = true;
byId("browser").hidden = false;
if (innerWidth < NARROW) byId("warnings")?.removeAttribute("open");
table.draw();
drawFigures();
followAddress();
