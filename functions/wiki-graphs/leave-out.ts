import { BadInput } from "../base/errors.ts";
import type { Options } from "../base/options.ts";
import { formatCount } from "../base/wording.ts";

const WARNINGS_SHOWN = 5;

/**
 * Decides what becomes of a wiki that cannot be read. Under `--by-item --allow-partial` the run goes on without it, and
 * this returns the warning. Otherwise, and for any error but bad input, it throws.
 */
export function leaveOut(wiki: string, error: unknown, { byItem, allowPartial }: Options): string {
  if (!(error instanceof BadInput && byItem && allowPartial)) throw error;
  return `${wiki} is left out: ${error.message.split("\n")[0]}`;
}

/**
 * Shortens a list of warnings for a message. Hundreds of wikis may be left out, and Step Functions limits the cause of a
 * failure to 32,768 characters.
 */
export function firstWarnings(warnings: readonly string[]): string[] {
  const more = warnings.length - WARNINGS_SHOWN;
  return more > 0
    ? [...warnings.slice(0, WARNINGS_SHOWN), `… and ${formatCount(more, "more warning")}.`]
    : [...warnings];
}
