// Counts an execution's invocations and transitions, by interpreting the real definition with steps that do no work.

import type { Options } from "../../functions/base/options.ts";
import { afterTask, type FanOutName, fanOutOf } from "../../functions/pipeline/fan-out.ts";
import type { Capacity } from "../../functions/pipeline/sizing.ts";
import { type ExecutionState, type Message, NO_SHRINKS, startOfPass } from "../../functions/pipeline/state.ts";
import type { StepName } from "../../functions/pipeline/step-table.ts";
import { listExportTasks } from "../../functions/pipeline/write-tasks.ts";
import { definition } from "../../statemachine/definition.ts";
import { interpret } from "../../statemachine/embedded/interpret.ts";
import type { Plan } from "./plan.ts";
import type { Profile } from "./profile.ts";

/** What one step adds to an execution. */
export interface Visits {
  invocations: number;
  /** The states entered and the executions started, from this step's calls up to the next step's. */
  transitions: number;
  /** How often a Distributed Map of its tasks ran. */
  maps: number;
}

async function walk(
  profile: Profile,
  plan: Plan,
  options: Options,
  capacity: Capacity,
): Promise<Map<StepName, Visits>> {
  const { splits, partitions, routes, shards, bands, rounds } = plan;
  const counts: Record<FanOutName, number> = {
    streams: profile.streams.length,
    splits,
    batches: plan.batches.length,
    partitions,
    routes,
    bands,
    shards,
    ranges: plan.ranges,
    exports: listExportTasks({ options }, plan).length,
    one: 1,
  };
  const start = startOfPass({
    work: "",
    shrinks: NO_SHRINKS,
    fanOuts: Object.fromEntries(Object.entries(counts).map(([name, count]) => [name, fanOutOf(count, 0, capacity)])),
    stored: profile.stored !== undefined,
    dangling: options.dangling,
    joinOnly: false,
    repairs: 0,
  });
  let done = 0;
  function answer({ step, state }: Message): ExecutionState {
    if ("task" in state) return afterTask(state);
    if (step === "solve") done = rounds;
    if (step === "check") return { ...state, again: ++done < rounds };
    return {
      ...start,
      expands: plan.expands,
      numbered: profile.numbered === true,
      declaresPages: plan.declared,
      sharded: shards > 1,
      converged: done === rounds,
    };
  }

  const visits = new Map<StepName, Visits>();
  const executions = new WeakSet<object>();
  const of = (step: StepName): Visits => {
    const visit = visits.get(step) ?? { invocations: 0, transitions: 0, maps: 0 };
    visits.set(step, visit);
    return visit;
  };
  let current = of("survey");
  await interpret(
    definition(String),
    { inputs: [] },
    {
      name: "estimate",
      async call(input) {
        const message = input as Message;
        // The Task state that has just been entered was counted for the previous step, and belongs to this one.
        current.transitions--;
        current = of(message.step);
        current.transitions++;
        current.invocations++;
        if ("task" in message.state && message.state.task === 0) current.maps++;
        return answer(message);
      },
      entered(_, __, execution) {
        // Starting an execution is billed as one more transition.
        current.transitions += executions.has(execution) ? 1 : 2;
        executions.add(execution);
      },
    },
  );
  return visits;
}

/**
 * Returns the counts in the order of the steps' first calls. It walks one round and two, and extrapolates from those.
 */
export async function visitsOf(
  profile: Profile,
  plan: Plan,
  options: Options,
  capacity: Capacity,
): Promise<Map<StepName, Visits>> {
  const [one, two] = await Promise.all([1, 2].map((rounds) => walk(profile, { ...plan, rounds }, options, capacity)));
  for (const [step, visits] of one) {
    const later = two.get(step) ?? visits;
    for (const count of ["invocations", "transitions", "maps"] as const) {
      visits[count] += (plan.rounds - 1) * (later[count] - visits[count]);
    }
  }
  return one;
}
