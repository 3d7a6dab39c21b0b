// The errors that decoders throw, and the wording that they share.
import { Fault, type FaultRecord } from "../base/fault.ts";

/** A fault that also invalidates everything that the decoder has yielded since its last good checksum. */
export class CorruptData extends Fault {}

/** An intact file that dumprank cannot read, such as an encrypted one. `--allow-partial` does not help. */
export class Unreadable extends Error {
  /** `what` follows the file's name; `remedy` is a sentence. */
  constructor(what: string, remedy: string) {
    super(`${what}.\n${remedy}`);
  }
}

export function encryptedError(): Unreadable {
  return new Unreadable("is encrypted", "Unpack it with its password, and rank what comes out.");
}

/** Describes a truncated file. `what` follows the file's name in the message. */
export function truncatedFault(what: string, byte?: number): FaultRecord {
  return { what, why: "the download is probably incomplete", remedy: "Download it again", byte };
}

/** Describes a corrupt file. `what` follows the file's name in the message. */
export function corruptFault(what: string, byte?: number): FaultRecord {
  return { what, why: "the file is damaged", remedy: "Download it again", byte };
}
