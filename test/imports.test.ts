import { expect, test } from "vitest";
import { importProblems } from "../scripts/check-imports.ts";

test.each([
  ["functions/wiki/a.ts", 'import { x } from "../formats/b.ts";', "not in a layer below"],
  ["functions/base/a.ts", 'import type {\n  X,\n} from "../store/b.ts";', "not in a layer below"],
  ["functions/pipeline/a.ts", 'const load = () => import("../steps/read/plan.ts");', "not in a layer below"],
  ["library/a.ts", 'export { x } from "../cli/b.ts";', "not in a layer below"],
  ["library/a.ts", 'import "../test/b.ts";', "not in a layer below"],
  ["functions/steps/rank/map.ts", 'import { x } from "./check.ts";', "no step may import another"],
  ["functions/utils/a.ts", "", "lies in no layer"],
])("%s with %j breaks the rule for imports", (path, source, problem) => {
  expect(importProblems(path, source)).toEqual([expect.stringContaining(problem)]);
});

test("a file may import its own folder, the folders below it, and packages", () => {
  const source = 'import a from "./a.ts";\nimport b from "../../base/b.ts";\nimport c from "node:fs";';
  expect(importProblems("functions/formats/sql/x.ts", source)).toEqual([]);
});
