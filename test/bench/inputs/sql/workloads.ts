// The sets of generated wikis that the benchmarks of SQL rank.
import { madeFolder } from "../files.ts";
import { sqlWikis } from "./model.ts";
import { writeTables } from "./tables.ts";

export const SQL_WORKLOADS = {
  one: { count: 1, articles: 200_000 },
  thirty: { count: 30, articles: 300_000 },
  ten: { count: 1, articles: 2_000_000 },
  // A fifth of the usual rows from other namespaces keeps these dumps to about 5 GB.
  "three-hundred": { count: 300, articles: 4_100_000, rowsFromOthers: 25 },
};

/** Returns a workload's wikis, and the folder that holds their dumps. */
export async function sqlWorkload(name) {
  const wikis = sqlWikis(SQL_WORKLOADS[name]);
  const folder = await madeFolder(`sql-${name}`, async (unfinished) => {
    for (const wiki of wikis) await writeTables(wiki, unfinished);
  });
  return { wikis, folder };
}
