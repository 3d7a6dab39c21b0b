import { named } from "../pipeline/classify-error.ts";
import { LANES, type Position } from "../pipeline/state.ts";
import { type Context, PAUSED } from "../pipeline/step.ts";
import { STEPS, type StepName } from "../pipeline/step-table.ts";
import { type Receipt, Task } from "../pipeline/task.ts";

/** What a Task state sends. For `survey`, `at` is the execution's input. */
export interface Message {
  step: StepName;
  at: Position;
  /** The execution's name, which names a run that has no name of its own. */
  execution?: string;
}

async function run({ step: name, at, execution }: Message, context: Context): Promise<Position> {
  const { step } = await STEPS[name].load();
  if ("steer" in step) return step.steer(at, context, execution);

  const task = new Task(name, { ...at, again: false }, context);
  let result = (await task.find<Receipt<unknown>>(task.own("pack")))?.meta.result;
  if (result === undefined) {
    const made = await step.make(task);
    if (made === PAUSED) return { ...at, again: true };
    result = await task.finish(made);
  }
  if (step.advance) return step.advance(result, task);
  if (at.task === undefined) return task.at;
  return { ...at, task: at.task + LANES, again: at.task + LANES < (at.count ?? 0) };
}

/** Runs one task, in a worker thread or a Lambda. Running it again, even at the same time, does no harm. */
export async function runStep(message: Message, context: Context): Promise<Position> {
  try {
    return await run(message, context);
  } catch (error) {
    throw named(error);
  }
}
