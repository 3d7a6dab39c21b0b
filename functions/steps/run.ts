// Runs one task of any step. A worker thread and a Lambda both enter the pipeline here.
import { classifyError } from "../pipeline/classify-error.ts";
import { afterTask } from "../pipeline/fan-out.ts";
import type { ResultOf } from "../pipeline/receipts.ts";
import type { ExecutionState, InputOf, Message } from "../pipeline/state.ts";
import { type ControlStep, PAUSED, type StepContext, type WorkStep } from "../pipeline/step.ts";
import { type ReceiptStepName, STEPS, type StepName } from "../pipeline/step-table.ts";
import { type Receipt, Task } from "../pipeline/task.ts";
import { releaseUnless } from "../pipeline/warm.ts";

type WorkStepName = Exclude<ReceiptStepName, "survey">;

/** The bundler turns this import into one chunk for each step, so a call loads only the code of its own step. */
async function loadStep(name: StepName): Promise<WorkStep<WorkStepName> | ControlStep<StepName>> {
  return (await import(`./${STEPS[name].phase}/${name}.ts`)).step;
}

async function runWorkStep(
  name: StepName,
  step: WorkStep<WorkStepName>,
  state: InputOf<WorkStepName>,
  context: StepContext,
): Promise<ExecutionState> {
  const task = new Task(name, state, context);
  let result = (await task.tryOpen<Receipt<ResultOf<WorkStepName>>>(task.ownKey("pack")))?.meta.result;
  if (result === undefined) {
    const output = await step.run(task);
    if (output === PAUSED) return { ...state, again: true };
    result = await task.finish(output);
  }
  if ("task" in state) return afterTask(state);
  const finished = { ...state, again: false };
  return step.nextState ? step.nextState(result, finished, task) : finished;
}

/** Runs a task and returns the next state. Running a task again, even at the same time, does no harm. */
export async function runStep(
  { step: name, state, execution }: Message,
  context: StepContext,
): Promise<ExecutionState> {
  releaseUnless(name);
  try {
    const step = await loadStep(name);
    if ("control" in step) return await step.control(state, context, execution);
    return await runWorkStep(name, step, state as InputOf<WorkStepName>, context);
  } catch (error) {
    throw classifyError(error);
  }
}
