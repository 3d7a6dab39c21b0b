import { spawnSync } from "node:child_process";
import { readFileSync } from "node:fs";
import { expect, test } from "vitest";

const PAGE = "docs/aws.md";

test("the figures below each estimate in docs/aws.md are what it prints (--update rewrites them)", async () => {
  const page = readFileSync(PAGE, "utf8").replace(/^dumprank (estimate .*)\n(?:#.*\n)+/gm, (_, command) => {
    const { stdout, stderr } = spawnSync(process.execPath, ["dist/cli.js", ...command.split(" ")], {
      encoding: "utf8",
    });
    const lines = (stdout + stderr).match(/^(Plan|Estimate|warning): .*/gm);
    return `dumprank ${command}\n${lines.map((line) => `# ${line}\n`).join("")}`;
  });
  expect(page.match(/^# Estimate: /gm)).toHaveLength(5);
  await expect(page).toMatchFileSnapshot(`../../${PAGE}`);
});
