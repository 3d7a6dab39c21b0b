// The built command's --help.
import { spawnSync } from "node:child_process";
import { existsSync } from "node:fs";
import { join, resolve } from "node:path";
import { expect, test } from "vitest";
import { flagOf } from "../../functions/base/option-parsing.ts";
import { OPTION_GROUPS, RANK_OPTIONS, RUN_OPTIONS } from "../../functions/base/options.ts";
import { ESTIMATE_GROUPS, ESTIMATE_OPTIONS } from "../../library/estimate/options.ts";
import { scratch } from "../pipeline/in-process.ts";

const CLI = resolve("dist/cli.js");

function help(command, cwd = ".") {
  const { status, stdout } = spawnSync(process.execPath, [CLI, command, "--help"], { cwd, encoding: "utf8" });
  expect(status).toBe(0);
  return stdout;
}

/** Runs the first example of a command's help in a shell, in the folder `cwd`. */
function runFirstExample(command, cwd) {
  const [, example] = /^Examples:\n {2}dumprank (.*)/m.exec(help(command, cwd));
  return spawnSync(`"${process.execPath}" "${CLI}" ${example}`, { cwd, shell: true, encoding: "utf8" });
}

test.each([
  ["rank", { ...RUN_OPTIONS, ...RANK_OPTIONS }, OPTION_GROUPS],
  ["estimate", { ...ESTIMATE_OPTIONS, ...RANK_OPTIONS }, ESTIMATE_GROUPS],
])("%s lists every option under its group's heading, with the groups in order", (command, declarations, groups) => {
  const sections = help(command)
    .split("\n\n")
    .filter((section) => /^ {2}-/m.test(section));
  const headingOf = (section) => section.slice(0, section.indexOf(":\n"));
  expect(sections.map(headingOf)).toEqual([...Object.values(groups), "Help"]);
  for (const [name, { group }] of Object.entries(declarations)) {
    const listing = sections.filter((section) => section.includes(`\n  ${flagOf(name)} `));
    expect(listing.map(headingOf), name).toEqual([groups[group]]);
  }
});

test.each(["rank", "estimate"])("the help of %s fits in 80 columns", (command) => {
  const lines = help(command).split("\n");
  expect(lines.filter((line) => line.length > 80)).toEqual([]);
});

test("the help names every choice of an option", () => {
  const entries = help("rank").split(/\n {2}(?=-)/);
  for (const name of ["format", "dangling", "separator", "missing"]) {
    const entry = entries.find((text) => text.startsWith(`${flagOf(name)} `));
    for (const choice of RANK_OPTIONS[name].argument.split("|")) expect(entry).toContain(choice);
  }
});

test("the first example of rank runs in an empty folder", () => {
  const cwd = scratch();
  const { status, stdout, stderr } = runFirstExample("rank", cwd);
  expect(status, stderr).toBe(0);
  expect(stdout).toContain("Harbour");
  expect(existsSync(join(cwd, "dumprank-out", "ranks.tsv"))).toBe(true);
});

test("the first example of estimate runs in an empty folder", () => {
  const { status, stdout, stderr } = runFirstExample("estimate", scratch());
  expect(status, stderr).toBe(0);
  expect(stdout).toMatch(/^Estimate: .* and \$\d/m);
});
