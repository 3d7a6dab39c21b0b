import { Fault, type FaultRecord } from "../base/fault.ts";

/** A fault that also puts in doubt what the decoder has given out since its last good checksum. */
export class CorruptData extends Fault {}

/** A sound file that dumprank cannot read. `--allow-partial` does not help. */
export class Unreadable extends Error {
  /** `what` follows the file's name; `remedy` is a sentence. */
  constructor(what: string, remedy: string) {
    super(`${what}.\n${remedy}`);
  }
}

export function encrypted(): Unreadable {
  return new Unreadable("is encrypted", "Unpack it with its password, and rank what comes out.");
}

export function cutOff(what: string, byte?: number): FaultRecord {
  return { what, why: "the download is probably incomplete", remedy: "Download it again", byte };
}

export function corrupt(what: string, byte?: number): FaultRecord {
  return { what, why: "the file is damaged", remedy: "Download it again", byte };
}
