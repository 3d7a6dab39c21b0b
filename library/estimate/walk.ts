// Runs the state machine's definition with steps that do no work, to count what an execution would.
import type { Options } from "../../functions/base/options.ts";
import { type FanOutName, fanOutOf, MAX_MAP_ITEMS, type RunState } from "../../functions/pipeline/state.ts";
import type { Capacity } from "../../functions/pipeline/step.ts";
import type { StepName } from "../../functions/pipeline/step-table.ts";
import { exportsOf } from "../../functions/results/files.ts";
import type { Message } from "../../functions/steps/run.ts";
import { definition } from "../../statemachine/definition.ts";
import { interpret } from "../../statemachine/embedded/interpret.ts";
import type { Plan } from "./plan.ts";
import type { Profile } from "./profile.ts";

export interface Visits {
  invocations: number;
  /** States entered, and executions started, from this step's call until another's. */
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
    partitions,
    routes,
    builds: bands,
    shards,
    exports: exportsOf({ options }).length,
    one: 1,
  };
  const start: RunState = {
    work: "",
    pass: "",
    shrinks: { splits: 0, partitions: 0, shards: 0 },
    round: 1,
    fanOuts: Object.fromEntries(Object.entries(counts).map(([name, count]) => [name, fanOutOf(count, 0, capacity)])),
    again: false,
    stored: profile.stored !== undefined,
    dangling: options.dangling,
    sharded: shards > 1,
  };
  let done = 0;
  function answer({ step, state }: Message): RunState {
    if (state.task !== undefined)
      return { ...state, task: state.task + MAX_MAP_ITEMS, again: state.task + MAX_MAP_ITEMS < (state.count ?? 0) };
    if (step === "solve") done = rounds;
    if (step === "check") return { ...state, again: ++done < rounds };
    return { ...start, converged: done === rounds };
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
        current.transitions--;
        current = of(message.step);
        current.transitions++;
        current.invocations++;
        if (message.state.task === 0) current.maps++;
        return answer(message);
      },
      entered(_, __, execution) {
        current.transitions += executions.has(execution) ? 1 : 2;
        executions.add(execution);
      },
    },
  );
  return visits;
}

/** In the order of the steps' first calls. Every further round adds what the second does. */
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
