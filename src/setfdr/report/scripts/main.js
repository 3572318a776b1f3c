// Load the data, and tie the parts of the page together.

const result = await Result.load(JSON.parse(byId("data").textContent));
const detail = new Detail(result);
const table = new SetTable(result, (set) => detail.open(set));

function drawDiagnostics() {
  const { comparison } = table;
  for (const id of ["z-plot", "p-plot"]) byId(id).replaceChildren();
  drawPValues(byId("p-plot"), comparison.sets);
  if (result.ofLists) return;
  const { p0, delta, sigma } = comparison.null;
  drawNull(byId("z-plot"), comparison);
  byId("z-caption").textContent =
    `${comparison.title}: z of the ${counted(comparison.z.length, "gene")}. The line is the null, with mean ` +
    `${decimal(delta)} and sd ${decimal(sigma)}, scaled to the share of null genes, ${decimal(p0)}.`;
}

function showComparison(position) {
  byId("comparison").value = position;
  table.comparison = result.comparisons[position];
  table.restart();
  drawDiagnostics();
}

byId("comparison").addEventListener("change", (event) => showComparison(event.target.value));
for (const button of document.querySelectorAll("[data-comparison]")) {
  button.addEventListener("click", () => {
    showComparison(button.dataset.comparison);
    byId("explorer").scrollIntoView();
  });
}
addEventListener("resize", () => {
  drawDiagnostics();
  detail.draw();
});
byId("loading").hidden = true;
byId("browser").hidden = false;
showComparison(byId("comparison").value);
