// Writes the error that ended a task of a Map into the store, for `diagnose`. See functions/pipeline/failures.ts.
import { caughtFailure, notesFolder } from "../../pipeline/failures.ts";
import type { ControlStep } from "../../pipeline/step.ts";
import { writePack } from "../../store/pack.ts";

export const step: ControlStep<"note"> = {
  async control(state, { store }) {
    const failure = caughtFailure(state);
    // The number is padded so that a listing gives the notes in the order of their tasks.
    const task = String("task" in state ? state.task : 0).padStart(9, "0");
    await writePack(store, `${notesFolder(state)}${failure.step}-${task}.pack`, [], () => failure);
    return state;
  },
};
