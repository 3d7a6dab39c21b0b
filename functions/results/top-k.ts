/** Keeps the `limit` items of highest priority among all that are offered. In a tie, the earlier item wins. */
export class TopK<Item> {
  private kept: { priority: number; item: Item }[] = [];
  /** An item of this priority or lower can no longer be among the best. */
  private threshold = -Infinity;

  constructor(private readonly limit: number) {}

  offer(priority: number, item: Item): void {
    if (priority <= this.threshold || this.limit === 0) return;
    if (this.kept.push({ priority, item }) >= 2 * this.limit) this.trim();
  }

  /** The kept items, highest priority first. */
  get items(): Item[] {
    this.trim();
    return this.kept.map(({ item }) => item);
  }

  private trim(): void {
    this.kept = this.kept.sort((a, b) => b.priority - a.priority).slice(0, this.limit);
    if (this.kept.length === this.limit && this.limit > 0) this.threshold = this.kept[this.limit - 1].priority;
  }
}
