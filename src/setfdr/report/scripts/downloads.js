// Files made in the browser from what the page shows.

const DRAWN_WITH = ["fill", "fill-opacity", "stroke", "stroke-width", "stroke-dasharray", "font-size", "font-family", "font-weight"];

function download(name, type, text) {
  const href = URL.createObjectURL(new Blob([text], { type }));
  html("a", { href, download: name.replace(/[^\w.-]+/g, "_").slice(-120) }).click();
  setTimeout(() => URL.revokeObjectURL(href), 60000);
}

// A spreadsheet would run text that starts like a formula, so an apostrophe goes in front.
function tsvCell(value) {
  if (typeof value !== "string") return value === null || value === undefined || Number.isNaN(value) ? "" : String(value);
  const text = value.replace(/^[=+\-@\t\r']/, "'$&");
  return /["\t\r\n]/.test(text) ? `"${text.replaceAll('"', '""')}"` : text;
}

// `columns` maps each heading to a function of a row.
function downloadTable(name, columns, rows) {
  const lines = [Object.keys(columns), ...rows.map((row) => Object.values(columns).map((cell) => cell(row)))];
  download(`${name}.tsv`, "text/tab-separated-values", lines.map((cells) => cells.map(tsvCell).join("\t") + "\n").join(""));
}

// The page's style goes into each element, since drawing programs know little CSS.
function downloadFigure(root) {
  const copy = root.cloneNode(true);
  const copies = copy.querySelectorAll("*");
  root.querySelectorAll("*").forEach((element, position) => {
    const style = getComputedStyle(element);
    for (const name of DRAWN_WITH) copies[position].setAttribute(name, style.getPropertyValue(name));
  });
  const text = new XMLSerializer().serializeToString(copy).replace(/[\0-\x08\v\f\x0e-\x1f\ufffe\uffff]/g, " ");
  download(`${root.getAttribute("aria-label")}.svg`, "image/svg+xml", text);
}
