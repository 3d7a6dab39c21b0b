// The CPU time of each step per unit of work. The units can be counted both in a run's summary and in an estimate, so
// rates that were measured on real runs apply to estimated ones.
import type { Stage, Summary } from "../../functions/results/summary.ts";
import rates from "./rates.json" with { type: "json" };

type Graph = Pick<Summary, "pages" | "links" | "shards" | "rounds">;
type Traffic = Pick<Stage, "bytesRead" | "bytesWritten">;

/** For each unit, how many of them a step processes over all its tasks and rounds. */
export const UNITS = {
  byteRead: (_: Graph, { bytesRead }: Traffic) => bytesRead,
  byteWritten: (_: Graph, { bytesWritten }: Traffic) => bytesWritten,
  page: ({ pages }: Graph) => pages,
  link: ({ links }: Graph) => links,
  /** In each round, every shard visits its own links, and one row for every page. */
  linkOrRow: ({ pages, links, shards, rounds }: Graph) => rounds * (links + pages * shards),
} as const;

export interface Rate {
  nanoseconds: number;
  per: keyof typeof UNITS;
}

export type RateName = keyof typeof rates;

/** The measured rates. test/bench/rates.ts produces rates.json. */
export const RATES = rates as Record<RateName, Rate>;

/** Returns the name of a step's rate: its own for a ranking by item or for joined SQL where there is one, else the usual. */
export function rateNameOf(
  step: string,
  { byItem, joined }: { byItem: boolean; joined: boolean },
): RateName | undefined {
  const names = [byItem && `${step} by item`, joined && `${step} joined`, step];
  return names.find((name): name is RateName => name !== false && name in RATES);
}

export function cpuSeconds(name: RateName, graph: Graph, traffic: Traffic): number {
  const { nanoseconds, per } = RATES[name];
  return (nanoseconds * UNITS[per](graph, traffic)) / 1e9;
}
