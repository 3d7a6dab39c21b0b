import { BadInput } from "../base/errors.ts";
import type { Options } from "../base/options.ts";

/**
 * Decides what becomes of a wiki that cannot be read. Under `--by-item --allow-partial` the run goes on without it, and
 * this returns the warning. Otherwise, and for any error but bad input, it throws.
 */
export function leaveOut(wiki: string, error: unknown, { byItem, allowPartial }: Options): string {
  if (!(error instanceof BadInput && byItem && allowPartial)) throw error;
  return `${wiki} is left out: ${error.message.split("\n")[0]}`;
}
