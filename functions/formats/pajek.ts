// The `pajek` format: `*Vertices N`, and then any number of sections of links between the numbers 1 to N. A project file
// (.paj) also has partitions and vectors, which are skipped.
import { FinalDamage } from "../base/fault.ts";
import { groupDigits, quoteInput } from "../base/wording.ts";
import type { TitleId } from "../titles/sink.ts";
import { shortfallFault } from "./declared-counts.ts";
import type { Head } from "./format.ts";
import type { GraphBuilder } from "./graph/builder.ts";
import { forEachLine } from "./graph/text.ts";
import { graphFormat, linesOfHead, wordsOf } from "./graph/whole-format.ts";

const COMMENT = /^\s*[%#]/;
const VERTICES = /^\s*\*vertices(\s+\d+){1,2}\s*$/i;
const LINK_SECTION = /^\*((arcs|edges)(list)?|matrix)$/;
const OTHER_OBJECT = /^\*(partition|vector|permutation|cluster|hierarchy|description)$/;

/** Pajek writes a character outside its code page as a number, as in `&#261;`. */
function labelOf(written: string): string {
  const character = (all: string, code: string): string =>
    +code > 0 && +code < 0x110000 ? String.fromCodePoint(+code) : all;
  return written.replace(/&#(\d{1,7});/g, character);
}

class PajekParser {
  private section = "";
  private size: number | undefined;
  /** In a two-mode network, the number of vertices in the first mode. A matrix then has a row for each of those. */
  private firstMode = 0;
  /** The number of the first vertex. Some programs count from 0. */
  private first = 1;
  private hasLinkSection = false;
  /** How many rows or, in a matrix, cells the section has had, and how many it should have. */
  private found = 0;
  private promised = 0;

  constructor(private readonly graph: GraphBuilder) {}

  addLine(line: string): void {
    const words = wordsOf(line);
    if (words.length === 0 || COMMENT.test(line)) return;
    const { section } = this;
    if (words[0][0] === "*") this.startSection(words);
    else if (section === "*vertices") this.addVertex(words[0], line);
    else if (section === "*matrix") for (const cell of words) this.addCell(cell);
    else if (LINK_SECTION.test(section)) this.addLinks(words);
  }

  end(): void {
    if (this.size === undefined && OTHER_OBJECT.test(this.section))
      throw this.graph.fault("has no network", "it holds only values for a network's vertices", "Give the .net file.");
    if (!this.hasLinkSection) throw this.graph.cutOff("before its *Arcs or *Edges");
    this.endSection();
  }

  declareVertices(): void {
    this.graph.declare({ prefix: "", first: this.first, count: this.size ?? 0 });
  }

  private endSection(): void {
    const noun = this.section === "*matrix" ? "matrix cell" : "link";
    if (this.found < this.promised)
      throw new FinalDamage({ ...shortfallFault(this.found, this.promised, noun), ...this.graph.place });
  }

  private startSection([written, count = "", firstMode = "0"]: string[]): void {
    const { graph } = this;
    const name = written.toLowerCase();
    this.endSection();
    this.found = this.promised = 0;
    if (name === "*vertices" && OTHER_OBJECT.test(this.section)) return;
    if (name === "*vertices") {
      if (this.size !== undefined)
        throw graph.fault(
          "has a second network",
          "only one can be ranked",
          "Copy the lines of the network that you want to a file of their own.",
        );
      if (!/^\d+$/.test(count)) throw graph.syntaxError("Pajek", "*Vertices has no count");
      [this.size, this.firstMode] = [Number(count), Number(firstMode) || 0];
    } else if (LINK_SECTION.test(name)) {
      this.hasLinkSection = true;
      if (name === "*matrix") this.promised = (this.firstMode || (this.size ?? 0)) * this.matrixWidth;
      else if (/^\d+$/.test(count) && !name.endsWith("list")) this.promised = Number(count);
    } else if (name !== "*network" && !OTHER_OBJECT.test(name)) {
      throw graph.syntaxError("Pajek", `${quoteInput(written)} is no section that dumprank knows`);
    }
    this.section = name;
  }

  private get matrixWidth(): number {
    return (this.size ?? 0) - this.firstMode;
  }

  private addVertex(id: string, line: string): void {
    if (id === "0" && this.found === 0) this.first = 0;
    this.found++;
    this.vertex(id);
    // NetworkX does not escape a quote inside a label, so only one before a space closes it.
    const [, quoted, bare] = /^\s*\S+\s+(?:"(.*?)"(?=\s|$)|(\S+))/s.exec(line) ?? [];
    this.graph.node(String(Number(id)), labelOf(quoted ?? bare ?? ""));
  }

  private addLinks(words: string[]): void {
    // A row may start with the number of its relation, as in `2: 1 5`.
    if (/^\d+:$/.test(words[0])) words.shift();
    const [first = "", second = "", third = ""] = words;
    const direction = this.section.startsWith("*arcs") ? "directed" : "undirected";
    const source = this.vertex(first);
    if (this.section.endsWith("list")) {
      for (const target of words.slice(1)) this.graph.link(source, this.vertex(target), undefined, direction);
    } else {
      // Words such as `c Blue` may follow a link, and say how it is drawn.
      this.graph.link(source, this.vertex(second), /^[-+.\d]/.test(third) ? third : undefined, direction);
    }
    this.found++;
  }

  private addCell(cell: string): void {
    const { graph, matrixWidth, first, firstMode } = this;
    if (this.found === this.promised || Number.isNaN(Number(cell)))
      throw graph.syntaxError("Pajek", `${quoteInput(cell)} is no cell of the matrix`);
    const [row, column] = [Math.floor(this.found / matrixWidth), this.found++ % matrixWidth];
    if (Number(cell) === 0) return;
    const [source, target] = [first + row, first + firstMode + column].map((id) => graph.numberedNode(id));
    graph.link(source, target, cell, firstMode > 0 ? "undirected" : "directed");
  }

  private vertex(word: string): TitleId {
    const id = /^\d+$/.test(word) ? Number(word) : -1;
    const last = this.first + (this.size ?? 0) - 1;
    if (id >= this.first && id <= last) return this.graph.numberedNode(id);
    throw this.graph.syntaxError(
      "Pajek",
      `${quoteInput(word)} is no vertex from ${this.first} to ${groupDigits(last)}`,
    );
  }
}

/** Pajek skips any text above the first section, and a project may start with a partition or a vector. */
function recognises(head: Head): boolean {
  const lines = linesOfHead(head, COMMENT, 2 ** 16).filter((line) => !COMMENT.test(line));
  if (/^\s*\*network\b/i.test(lines[0] ?? "")) return true;
  return lines.slice(0, 20).some((line, index) => (index === 0 ? /^\s*\*vertices\s+\d/i : VERTICES).test(line));
}

export const format = graphFormat({
  bytesPerLink: 14,
  direction: "directed",
  recognises,
  async parse(texts, graph) {
    graph.requireValueAsWeight();
    const parser = new PajekParser(graph);
    try {
      await forEachLine(texts, graph.place, (line) => parser.addLine(line));
      parser.end();
    } finally {
      parser.declareVertices();
    }
  },
});
