// Joins a wiki's tables through the pipeline's partitions, for a wiki whose titles do not fit in one task's memory.
// Each id becomes a key (see id-keys.ts), which `resolve` and `forward` then lead to its page like any other title.
import { type GraphSink, MARK, NO_TARGET, type TitleId } from "../../titles/sink.ts";
import { IdKeys } from "./id-keys.ts";
import type { TableSink } from "./row-handlers.ts";
import type { RowTitle } from "./row-title.ts";

export class PartitionedJoin implements TableSink {
  private readonly pageIds: IdKeys;
  private readonly targetIds: IdKeys;

  constructor(private readonly graph: GraphSink) {
    this.pageIds = new IdKeys(graph, 1);
    this.targetIds = new IdKeys(graph, 2);
  }

  wants(): boolean {
    return true;
  }

  page(id: number, title: RowTitle, isRedirect: boolean): void {
    const page = this.localIdOf(title);
    this.graph.alias(this.pageIds.keyOf(id), page);
    if (this.graph.page(page) && isRedirect) this.graph.redirect(page, NO_TARGET);
  }

  redirect(from: number, target: RowTitle): void {
    this.graph.redirect(this.pageIds.keyOf(from), this.localIdOf(target));
  }

  linkTarget(id: number, title: RowTitle): void {
    this.graph.alias(this.targetIds.keyOf(id), this.localIdOf(title));
  }

  item(page: number, item: number): void {
    this.graph.item(this.pageIds.keyOf(page), item);
  }

  linkToTitle(from: number, target: RowTitle): void {
    this.graph.link(this.pageIds.cachedKey(from), this.localIdOf(target, false));
  }

  linkToId(from: number, target: number): void {
    this.graph.link(this.pageIds.cachedKey(from), this.targetIds.cachedKey(target));
  }

  linksToIds(pairs: Int32Array, count: number): void {
    this.pageIds.prefetch(pairs, 0, 2, count);
    this.targetIds.prefetch(pairs, 1, 2, count);
    for (let link = 0; link < count; link++) this.linkToId(pairs[2 * link], pairs[2 * link + 1]);
  }

  /** `rare` is the default because every table but `pagelinks` has a title only once, or nearly so. */
  private localIdOf({ bytes, length, counted }: RowTitle, rare = true): TitleId {
    const title = this.graph.title(bytes, 0, length, rare);
    if (!counted) this.graph.mark(title, MARK.uncounted);
    return title;
  }
}
