/** Replaces characters and phrases from left to right, always taking the longest that matches. */
export class Replacements {
  private readonly table: Map<string, string>;
  /** For each UTF-16 code unit, a bit for each length of the entries that start with it. */
  private readonly lengths = new Uint32Array(2 ** 16);

  /** Of two entries for the same text, the later one counts. An entry of over 31 code units is ignored. */
  constructor(entries: Iterable<readonly [from: string, to: string]>) {
    this.table = new Map(entries);
    for (const from of this.table.keys()) if (from.length < 32) this.lengths[from.charCodeAt(0)] |= 1 << from.length;
  }

  apply(text: string): string {
    let result = "";
    let copied = 0;
    for (let at = 0; at < text.length; at++) {
      for (let lengths = this.lengths[text.charCodeAt(at)]; lengths !== 0; ) {
        const length = 31 - Math.clz32(lengths);
        lengths ^= 1 << length;
        const to = at + length <= text.length ? this.table.get(text.slice(at, at + length)) : undefined;
        if (to === undefined) continue;
        result += text.slice(copied, at) + to;
        copied = at + length;
        at = copied - 1;
        break;
      }
    }
    return result + text.slice(copied);
  }
}
