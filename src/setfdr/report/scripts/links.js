// Links to the sets' own pages. Only an id that matches its pattern enters an address.

const MSIGDB = "https://www.gsea-msigdb.org/gsea/msigdb";
const DATABASES = [
  ["MSigDB", /^https?:\/\/www\.gsea-msigdb\.org\/gsea\/msigdb\/((?:cards|(?:human|mouse)\/geneset)\/[\w-]+)(?:\.html)?$/, (path) => `${MSIGDB}/${path}`],
  ["MSigDB", /^((?:HALLMARK|GOBP|GOCC|GOMF|REACTOME|KEGG|WP|BIOCARTA|PID|HP)_[A-Z\d_]+)$/, (name) => `${MSIGDB}/cards/${name}`],
  ["GO", /\b(GO:\d{7})\b/, (id) => `https://amigo.geneontology.org/amigo/term/${id}`],
  ["Reactome", /\b(R-[A-Z]{3}-\d+)\b/, (id) => `https://reactome.org/content/detail/${id}`],
];

function linksOf(set) {
  const found = new Map();
  for (const [name, pattern, address] of DATABASES) {
    const match = set.description.match(pattern) ?? set.set.match(pattern);
    if (match && !found.has(name)) found.set(name, address(match[1]));
  }
  return [...found].map(([name, href]) => [" · ", html("a", { href, target: "_blank", rel: "noopener noreferrer" }, name)]).flat();
}
