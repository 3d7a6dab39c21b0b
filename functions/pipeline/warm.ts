// Keeps what is costly to load from one task of a step to the next, in a worker thread or a warm Lambda.
import type { StepName } from "./step-table.ts";

let kept: { step: StepName; key: string; value: unknown } | undefined;

/**
 * Lends `use` the value that was last loaded for `key`, or loads it. The key must name all that the value depends on.
 * A value is kept only after a success, and is never lent twice at once.
 */
export async function withWarm<Value, Result>(
  step: StepName,
  key: string,
  load: () => Promise<Value>,
  use: (value: Value) => Promise<Result>,
): Promise<Result> {
  const warm = kept?.key === key ? (kept.value as Value) : undefined;
  kept = undefined;
  const value = warm ?? (await load());
  const result = await use(value);
  kept = { step, key, value };
  return result;
}

/** Frees the memory when a task of another step begins. */
export function releaseUnless(step: StepName): void {
  if (kept?.step !== step) kept = undefined;
}
