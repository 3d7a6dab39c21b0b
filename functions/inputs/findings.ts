// What surveying and unpacking the inputs report: the texts found, the files skipped, notes for the user, and damage.
import type { FaultRecord } from "../base/fault.ts";
import { formatCount } from "../base/wording.ts";
import type { Text } from "./text.ts";

/** A file that is not read, with the reason. */
export interface Skipped {
  name: string;
  why: string;
}

/** A fault in the file `name` that `--allow-partial` lets pass. */
export interface Damage {
  name: string;
  fault: FaultRecord;
}

/** The result of surveying the inputs, or of unpacking one stream. */
export interface Findings {
  texts: Text[];
  /** The first `MAX_LISTED` skipped files, and then one entry that counts the rest. */
  skipped: Skipped[];
  notes: string[];
  /** The first `MAX_LISTED` faults. */
  damage: Damage[];
}

/** The limit for each list of skipped files, notes or faults, which keeps receipts small. */
export const MAX_LISTED = 100;

/** Collects skipped files, and only counts those beyond `MAX_LISTED`. */
export class SkipList {
  private readonly listed: Skipped[] = [];
  private unlisted = 0;

  add(name: string, why: string): void {
    // A hidden folder is added once for each of its files, and should be listed only once.
    if (this.listed.at(-1)?.name === name) return;
    if (this.listed.length < MAX_LISTED) this.listed.push({ name, why });
    else this.unlisted++;
  }

  list(): Skipped[] {
    const rest = { name: formatCount(this.unlisted, "more file"), why: "too many to list" };
    return this.unlisted > 0 ? [...this.listed, rest] : this.listed;
  }
}
