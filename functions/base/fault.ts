// A fault is bad input at a known place. functions/inputs/fault-message.ts turns one into a message for the user.

/** A fault as plain data, which a task's receipt can store. It holds the parts of the message, and the place. */
export interface FaultRecord {
  /** What is wrong. It follows the input's name in the message, as in "ends inside a block". */
  what: string;
  /** The likely cause. It follows the place in the message, as in "the download is probably incomplete". */
  why: string;
  /** What to do, as a sentence. For damage it has no full stop, because the offer of `--allow-partial` is appended. */
  remedy: string;
  /** The place, as a byte offset in the input. */
  byte?: number;
  /** The place, as an index into the bytes that were passed to the reader. */
  index?: number;
  /** The place, as a line number. Line 1 is the first line that belongs to the split. */
  line?: number;
}

/** A fault as an exception. The code that throws it knows neither the input's name nor where its split starts. */
export class Fault extends Error {
  override readonly name = "Fault";

  constructor(readonly record: FaultRecord) {
    super(`${record.what}: ${record.why}`);
  }
}

/** Damage after which nothing more of the text can be read. `--allow-partial` keeps what came before it. */
export class FinalDamage extends Fault {}
