/** Keeps the `most` items of greatest size among all that are offered. Of equal ones, the first offered stays. */
export class TopK<Item> {
  private kept: { size: number; item: Item }[] = [];
  /** An item of this size or less cannot get in any more. */
  private floor = -Infinity;

  constructor(private readonly most: number) {}

  offer(size: number, item: Item): void {
    if (size <= this.floor || this.most === 0) return;
    if (this.kept.push({ size, item }) >= 2 * this.most) this.trim();
  }

  /** The greatest first. */
  get items(): Item[] {
    this.trim();
    return this.kept.map(({ item }) => item);
  }

  private trim(): void {
    this.kept = this.kept.sort((a, b) => b.size - a.size).slice(0, this.most);
    if (this.kept.length === this.most && this.most > 0) this.floor = this.kept[this.most - 1].size;
  }
}
