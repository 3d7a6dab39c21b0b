// The part that all graph files share: nodes with ids and labels, and links with a direction and attributes. A format's
// parser calls it with strings, and it checks them and passes them on to the `GraphSink`.
import { Fault, type FaultRecord, FinalDamage } from "../../base/fault.ts";
import { LIMITS, LONG_LABEL } from "../../base/limits.ts";
import { weightName } from "../../base/options.ts";
import { formatCount, quoteInput } from "../../base/wording.ts";
import { truncatedFault } from "../../codecs/errors.ts";
import { LinkList } from "../../graph/links.ts";
import { NUMERIC_LABEL_LIMIT, type TitleId } from "../../titles/sink.ts";
import { addShareOfPages } from "../declared-counts.ts";
import type { NumberedPages, ReaderContext } from "../format.ts";
import { escapeLabel } from "../table/labels.ts";
import { isSameName, isValueName, readWeight, WEIGHT_REMEDY } from "../table/weights.ts";

export type Direction = "directed" | "undirected";

/** How many of the links' attributes a message lists. */
const MAX_LISTED_ATTRIBUTES = 12;

export class GraphBuilder {
  /** Where the parser is. It keeps this up to date, for the faults. */
  readonly place: Pick<FaultRecord, "line" | "byte"> = {};
  /** The column or attribute that holds the weights, in a run that has them. */
  readonly weightName: string | undefined;
  private direction: Direction | undefined;
  /** The links that came before the file said which direction its links have. */
  private waiting: LinkList;
  private readonly attributeNames = new Set<string>();
  private withWeight = 0;
  private withoutWeight = 0;

  constructor(private readonly context: Pick<ReaderContext<unknown>, "graph" | "options" | "note">) {
    this.weightName = weightName(context.options);
    this.waiting = new LinkList(this.weightName !== undefined);
  }

  /** Adds a page, unless it has been added, and returns its local id. An empty label is no label. */
  node(id: string, label?: string): TitleId {
    if (id === "") throw this.fault("has an empty id", "a node or a link's end must have one");
    const title = this.checked(id);
    if (label) this.context.graph.labelledNode(title, this.checked(label));
    return this.context.graph.titleOf(title);
  }

  /** A faster `node`, for an id that is a whole number. */
  numberedNode(id: number): TitleId {
    return id < NUMERIC_LABEL_LIMIT ? this.context.graph.numericLabel(id) : this.node(String(id));
  }

  /** Adds the pages that the file declares by their count. */
  declare(pages: NumberedPages): void {
    const fault = addShareOfPages([pages], 0, 1, this.context.graph);
    if (fault) throw new Fault({ ...fault, ...this.place });
  }

  /** Sets the direction of the links that have none of their own, including those that came earlier. */
  setDirection(direction: Direction): void {
    this.direction = direction;
    const { pairs, weights } = this.waiting.links;
    for (let at = 0; at < pairs.length; at += 2) this.add(pairs[at], pairs[at + 1], weights?.[at / 2] ?? 1, direction);
    if (pairs.length > 0) this.waiting = new LinkList(false);
  }

  /** Returns whether a link's attribute of this name holds its weight. */
  isWeight(attribute: string): boolean {
    if (this.weightName === undefined) return false;
    if (this.attributeNames.size < MAX_LISTED_ATTRIBUTES) this.attributeNames.add(attribute);
    return attribute === this.weightName || isSameName(attribute, this.weightName);
  }

  /** In a format whose links have one value and no attributes, refuses a `--weights` that does not mean that value. */
  requireValueAsWeight(): void {
    if (this.weightName === undefined || isValueName(this.weightName)) return;
    const what = `has no attribute ${quoteInput(this.weightName)}`;
    throw new Fault({ what, why: "its links have one value each", remedy: "Pass --weights weight." });
  }

  /** Adds a link. In a run with weights, one without a weight has 1. */
  link(source: TitleId, target: TitleId, weight?: string | number, direction = this.direction): void {
    const value = this.weightName === undefined ? 1 : this.weightOf(weight);
    if (direction) this.add(source, target, value, direction);
    else this.waiting.addWeighted(source, target, value);
  }

  /**
   * Runs a parser. Links for which the file names no direction get `fallback`, also if damage ends the parser. Throws if
   * `--weights` names an attribute that no link has.
   */
  async build(fallback: Direction, parse: () => Promise<void>): Promise<void> {
    try {
      await parse();
    } finally {
      this.setDirection(this.direction ?? fallback);
    }
    if (this.withoutWeight === 0) return;
    const name = quoteInput(this.weightName ?? "");
    if (this.withWeight === 0) {
      const others = [...this.attributeNames].map(quoteInput).join(", ");
      const why = others ? `its links have ${others}` : "its links have no attributes";
      throw new Fault({ what: `has no link with the attribute ${name}`, why, remedy: "Check --weights." });
    }
    this.context.note(`${formatCount(this.withoutWeight, "link")} without ${name} got the weight 1`);
  }

  /** Throws if a weight is bad. It is for a parser that adds its links later, and would by then have lost the place. */
  checkWeight(weight: string | number | undefined): void {
    if (weight !== undefined) this.parseWeight(weight);
  }

  /** True if a link that is given twice differs from one that is given once. */
  get countsRepeats(): boolean {
    return this.weightName !== undefined || this.context.options.duplicates === "count";
  }

  note(text: string): void {
    this.context.note(text);
  }

  /** Describes bad input at the parser's place. */
  fault(what: string, why: string, remedy = "Mend the file there."): Fault {
    return new Fault({ what, why, remedy, ...this.place });
  }

  /** Describes a place at which the parser cannot go on. */
  syntaxError(format: string, why: string): FinalDamage {
    return new FinalDamage({ what: `is not valid ${format}`, why, remedy: "Mend the file there", ...this.place });
  }

  /** Describes a file that ends too early. `where` follows the word "ends". */
  cutOff(where: string): FinalDamage {
    return new FinalDamage({ ...truncatedFault(`ends ${where}`), ...this.place });
  }

  checkDepth(depth: number): void {
    if (depth > LIMITS.depth)
      throw this.fault(`is nested over ${LIMITS.depth} deep`, "that is the limit for a graph file");
  }

  private add(source: TitleId, target: TitleId, weight: number, direction: Direction): void {
    if (direction === "directed") this.context.graph.weightedLink(source, target, weight);
    else this.context.graph.undirectedLink(source, target, weight);
  }

  private weightOf(written: string | number | undefined): number {
    if (written === undefined) {
      this.withoutWeight++;
      return 1;
    }
    this.withWeight++;
    return this.parseWeight(written);
  }

  private parseWeight(written: string | number): number {
    if (typeof written === "number" && written > 0 && written < Infinity) return written;
    const text = String(written).trim();
    const weight = /^\d{1,20}(\.\d+)?$/.test(text) ? Number(text) : readWeight(text, undefined);
    if (typeof weight === "string") throw this.fault("has a bad weight", weight, WEIGHT_REMEDY);
    return weight;
  }

  /** Returns an id or a label as the results will show it. */
  private checked(text: string): string {
    if (3 * text.length > LIMITS.labelBytes && Buffer.byteLength(text) > LIMITS.labelBytes)
      throw this.fault(LONG_LABEL.what, LONG_LABEL.why, "Shorten it.");
    return /[\t\r\n]/.test(text) ? escapeLabel(text) : text;
  }
}
