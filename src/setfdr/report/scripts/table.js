// The table of sets, with its searches and switches.

const PAGE = 25;
const GENES_IN_ROW = 6;
const SUGGESTIONS = 8;

// Names are written with underscores as often as with spaces.
const searchable = (text) => text.toLowerCase().replaceAll("_", " ");

class SetTable {
  constructor(result, open) {
    Object.assign(this, { result, open, limit: PAGE, comparison: result.comparisons[0] });
    const number = (label, field, format, largestFirst) =>
      ({ label, style: "number", largestFirst, key: ({ set }) => set[field], show: ({ set }) => format(set[field]) });
    const byQ = number("q", "q", twoDigits, false);
    this.columns = [
      { label: "Set", style: "name", key: ({ set }) => set.set.toLowerCase(), show: (row) => this.nameCell(row) },
      { label: "Direction", style: "direction", key: ({ set }) => set.direction, show: ({ set }) => directionOf(set) },
      number("Size", "size", whole, true),
      { ...number("Mean z", "mean_z", decimal, true), style: "number wide" },
      byQ,
      { label: "Called genes", style: "called", largestFirst: true, key: ({ set }) => set.n_called, show: (row) => this.calledCell(row) },
    ];
    if (result.ofLists) {
      const [name, , size, , , genes] = this.columns;
      const odds = { ...number("Odds ratio", "odds_ratio", oddsRatio, true), style: "number wide" };
      this.columns = [name, size, number("Listed", "n_called", whole, true), odds, byQ, { ...genes, label: "Listed genes" }];
    }
    this.order = { column: byQ, descending: false };
    for (const id of ["collection", "set-search", "gene-search", "only-enriched", "by-theme"]) {
      byId(id).addEventListener(byId(id).type === "search" ? "input" : "change", () => this.restart());
    }
    byId("more").addEventListener("click", () => {
      this.limit *= 3;
      this.draw();
    });
  }

  restart() {
    this.limit = PAGE;
    this.draw();
  }

  draw() {
    const rows = sortedBy(this.rows(), this.order);
    const shown = rows.slice(0, this.limit);
    const table = byId("sets");
    table.tHead.replaceChildren(sortingHeader(this.columns, this.order, () => this.restart()));
    table.tBodies[0].replaceChildren(...shown.map((row) =>
      html("tr", { class: row.set.enriched ? null : "quiet", click: () => this.open(row.set) }, cellsOf(this.columns, row))));
    table.hidden = !rows.length;
    byId("more").hidden = shown.length === rows.length;
    const count = rows.length ? `Showing ${whole(shown.length)} of ${counted(rows.length, "set")}.` : "No set matches.";
    byId("count").textContent = `${count} ${this.comparison.subject} means ${this.comparison.up}.`;
  }

  rows() {
    const words = searchable(byId("set-search").value).split(" ").filter(Boolean);
    const [collection, onlyEnriched] = [byId("collection").value, byId("only-enriched").checked];
    const matches = (set) => {
      set.text ??= searchable(`${set.set} ${set.description}`);
      return words.every((word) => set.text.includes(word));
    };
    const rows = this.withGene(this.comparison.sets).filter(({ set }) =>
      (set.enriched || !onlyEnriched) && (!collection || set.collection === collection) && (!words.length || matches(set)));
    return byId("by-theme").checked ? this.onePerTheme(rows) : rows;
  }

  // Rows for the sets that hold the gene searched for, or for all if there is no search.
  withGene(sets) {
    const [text, answer] = [byId("gene-search").value.trim(), byId("gene-answer")];
    answer.replaceChildren();
    if (!text) return sets.map((set) => ({ set }));
    const { gene, similar } = this.result.findGene(this.comparison, text);
    if (gene === undefined) {
      const suggestions = similar.slice(0, SUGGESTIONS).map((name) => [" ", html("button", { class: "link", click: () => this.searchGene(name) }, name)]);
      answer.append(html("span", {}, `No tested gene is called ${text}.`, similar.length ? " Try" : "", suggestions));
      return [];
    }
    const rows = sets.map((set) => ({ set, member: this.result.inSet(set, gene) })).filter((row) => row.member);
    const found = this.result.gene(this.comparison, gene);
    const unlisted = sets.filter((set) => !set.listed).length;
    const places = counted(rows.length, "tested set");
    answer.append(signedGene(found), this.result.ofLists ? ` is in ${places}.`
      : ` has z ${decimal(found.z)} and fdr ${twoDigits(found.fdr)}. It is in ${places}, and called in ${whole(rows.filter((row) => row.member.called).length)}.`,
      unlisted ? ` The ${counted(unlisted, "set")} whose genes this file leaves out could not be searched.` : "");
    return rows;
  }

  searchGene(name) {
    byId("gene-search").value = name;
    this.restart();
  }

  onePerTheme(rows) {
    const best = new Map();
    return rows.filter((row) => {
      if (!row.set.enriched) return true;
      const first = best.get(row.set.theme);
      if (first) first.nSimilar++;
      else best.set(row.set.theme, Object.assign(row, { nSimilar: 0 }));
      return !first;
    });
  }

  nameCell({ set, nSimilar }) {
    const notes = [byId("collection").parentElement.hidden ? "" : set.collection, nSimilar ? `and ${counted(nSimilar, "similar set")}` : ""];
    return [html("button", { class: "link" }, breakable(set.set)), html("small", {}, notes.filter(Boolean).join(" · "))];
  }

  calledCell({ set, member }) {
    const shown = this.result.calledIn(set).slice(0, GENES_IN_ROW);
    const more = set.n_called - shown.length;
    return [
      shown.map((gene) => [signedGene(gene), " "]).flat(),
      more ? html("span", { class: "gene quiet" }, shown.length ? `+${whole(more)} more` : counted(more, "gene")) : null,
      set.enriched && !set.n_called ? html("span", { class: "quiet" }, "no single gene stands out") : null,
      member && this.result.ofLists ? html("small", {}, `${member.name}: ${member.called ? "listed" : "not listed"}`) : null,
      member && !this.result.ofLists ? html("small", {}, `${signedName(member)}: `, fdrA(), ` ${twoDigits(member.fdrA)}, ${member.called ? "called" : "not called"}`) : null,
    ];
  }
}
