/** A fault as a task's receipt keeps it. */
export interface FaultRecord {
  /** Follows the input's name: "ends inside a block". */
  what: string;
  /** Follows the place: "the download is probably incomplete". */
  why: string;
  /** The way out, as a sentence. For damage, without its full stop: the offer of `--allow-partial` is added. */
  remedy: string;
  /** The place, as a byte of the input. */
  byte?: number;
  /** The place, as an index into the bytes that a reader was offered. */
  index?: number;
  /** The place, as a line: 1 is the first that the split owns. */
  line?: number;
}

/** Bad input at a known place, thrown by code that does not know the input's name or where its split lies. */
export class Fault extends Error {
  override readonly name = "Fault";

  constructor(readonly record: FaultRecord) {
    super(`${record.what}: ${record.why}`);
  }
}
