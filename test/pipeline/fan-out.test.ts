import { expect, test } from "vitest";
import { fanOutOfUnequal } from "../../functions/pipeline/fan-out.ts";

const GIB = 2 ** 30;
const TASKS = [0.1, 1, 3.5, 0.1, 1.5, 1, 1].map((gibibytes) => gibibytes * GIB);

test.each([
  [2, true, 1],
  [8, true, 4],
  [64, true, 16],
  [2, false, 16],
])("with %i GiB, shared %s, %i unequal tasks may run at once", (gibibytes, shared, concurrency) => {
  const capacity = { memory: gibibytes * GIB, shared, concurrency: 16, threads: 1 };
  expect(fanOutOfUnequal(TASKS, capacity)).toMatchObject({ count: 7, concurrency });
});
