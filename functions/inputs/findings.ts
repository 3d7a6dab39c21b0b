import type { FaultRecord } from "../base/fault.ts";
import { counted } from "../base/wording.ts";
import type { Text } from "./text.ts";

export interface Skipped {
  name: string;
  why: string;
}

export interface Damage {
  name: string;
  fault: FaultRecord;
}

/** What looking into inputs turns up. */
export interface Findings {
  texts: Text[];
  /** Past `MOST_LISTED`, one last entry counts the rest. */
  skipped: Skipped[];
  notes: string[];
  /** The first `MOST_LISTED` faults. */
  damage: Damage[];
}

export const MAX_LISTED = 100;

export class SkipList {
  private readonly listed: Skipped[] = [];
  private unlisted = 0;

  add(name: string, why: string): void {
    // A hidden folder is reported for each of its files.
    if (this.listed.at(-1)?.name === name) return;
    if (this.listed.length < MAX_LISTED) this.listed.push({ name, why });
    else this.unlisted++;
  }

  list(): Skipped[] {
    const rest = { name: counted(this.unlisted, "more file"), why: "too many to list" };
    return this.unlisted > 0 ? [...this.listed, rest] : this.listed;
  }
}
