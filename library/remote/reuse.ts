// Names for uploads and work files that let a later command reuse them. The bucket expires both, so a name includes its
// creation date, and is reused only while it is far from expiring.
import { createHash } from "node:crypto";
import { RETENTION_DAYS } from "../../functions/base/deployment.ts";

const DAY_MS = 86_400_000;
/** The age limit for reuse. It leaves three days for the run that reuses the files. */
const MAX_REUSE_DAYS = RETENTION_DAYS - 3;

/** Today's date in UTC, such as "2024-05-31". */
export function today(): string {
  return new Date().toISOString().slice(0, 10);
}

/** Whether a name that starts with a date, as `today` gives it, is recent enough to reuse. */
export function isFresh(name: string): boolean {
  return Date.now() - Date.parse(name.slice(0, 10)) < MAX_REUSE_DAYS * DAY_MS;
}

/** A short hash of a JSON value, for use in a name. */
export function digestOf(identity: unknown): string {
  return createHash("sha256").update(JSON.stringify(identity)).digest("hex").slice(0, 16);
}
