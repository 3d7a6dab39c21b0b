import { classifyError } from "../pipeline/classify-error.ts";
import { MAX_MAP_ITEMS, type RunState } from "../pipeline/state.ts";
import { PAUSED, type StepContext } from "../pipeline/step.ts";
import { STEPS, type StepName } from "../pipeline/step-table.ts";
import { type Receipt, Task } from "../pipeline/task.ts";

/** What a Task state sends. For `survey`, `at` is the execution's input. */
export interface Message {
  step: StepName;
  state: RunState;
  /** The execution's name, which names a run that has no name of its own. */
  execution?: string;
}

async function run({ step: name, state, execution }: Message, context: StepContext): Promise<RunState> {
  const { step } = await STEPS[name].load();
  if ("steer" in step) return step.steer(state, context, execution);

  const task = new Task(name, { ...state, again: false }, context);
  let result = (await task.find<Receipt<unknown>>(task.ownKey("pack")))?.meta.result;
  if (result === undefined) {
    const made = await step.make(task);
    if (made === PAUSED) return { ...state, again: true };
    result = await task.finish(made);
  }
  if (step.nextState) return step.nextState(result, task);
  if (state.task === undefined) return task.state;
  return { ...state, task: state.task + MAX_MAP_ITEMS, again: state.task + MAX_MAP_ITEMS < (state.count ?? 0) };
}

/** Runs one task, in a worker thread or a Lambda. Running it again, even at the same time, does no harm. */
export async function runStep(message: Message, context: StepContext): Promise<RunState> {
  try {
    return await run(message, context);
  } catch (error) {
    throw classifyError(error);
  }
}
