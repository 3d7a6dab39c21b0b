// What an earlier command left in the bucket is used again only while it is far from expiring.
import { createHash } from "node:crypto";
import { KEPT_DAYS } from "../../functions/base/deployment.ts";

const DAY_MS = 86_400_000;
/** What is left of its life is for the run that uses it. */
const REUSED_DAYS = KEPT_DAYS - 3;

/** "2024-05-31", in UTC. */
export function today(): string {
  return new Date().toISOString().slice(0, 10);
}

/** Whether a name that starts with a day, as `today` gives it, is recent enough. */
export function isFresh(name: string): boolean {
  return Date.now() - Date.parse(name.slice(0, 10)) < REUSED_DAYS * DAY_MS;
}

export function digestOf(identity: unknown): string {
  return createHash("sha256").update(JSON.stringify(identity)).digest("hex").slice(0, 16);
}
