// A Distributed Map reports only that an item failed, and not why. So the step `note` writes the cause of each failed
// task into the store, where `diagnose` reads it. Each pass through the state machine has its own folder of these
// notes, and none is deleted. A repeated call therefore finds what the first call found, and a late one from an earlier
// pass cannot mislead the current pass.
import type { Store } from "../store/store.ts";
import type { Caught, PassState } from "./state.ts";
import type { StepName } from "./step-table.ts";

export interface Failure {
  /** The step that failed, or `tasks` if all that is known is that a Map failed. */
  step: StepName | "tasks";
  /** The error's name. */
  name: string;
  message: string;
}

/** Lambda gives a function's error as JSON. Any other cause is plain text. */
function parseCause(cause: string): { errorType?: string; errorMessage?: string } {
  try {
    return JSON.parse(cause) ?? {};
  } catch {
    return {};
  }
}

/** Returns the failure that a Catch put into a state. A Map's own error name says nothing, so its cause's is used. */
export function caughtFailure({ caught }: Caught): Failure {
  const [[step, { Error: name, Cause = "" }]] = Object.entries(caught);
  const { errorType = name, errorMessage = Cause } = parseCause(Cause);
  return { step: step as Failure["step"], name: step === "tasks" ? errorType : name, message: String(errorMessage) };
}

export function notesFolder({ work, pass }: PassState): string {
  return `${work}failures/${pass}/`;
}

/** Lists the notes of the tasks that have failed in this pass. */
export async function listNotes(state: PassState, store: Store): Promise<string[]> {
  const keys: string[] = [];
  for await (const { key } of store.list(notesFolder(state))) keys.push(key);
  return keys;
}
