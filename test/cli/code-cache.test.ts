import { spawnSync } from "node:child_process";
import { copyFileSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { expect, test } from "vitest";
import { readCodeCache } from "../../scripts/launch/code-cache.ts";
import { scratch } from "../pipeline/in-process.ts";

/** Copies the command's bundle with its cache, and returns the paths of the copies. */
function copyCommand() {
  const folder = scratch();
  for (const file of ["cli.bundle.js", "cli.bundle.js.cache"]) copyFileSync(join("dist", file), join(folder, file));
  copyFileSync("dist/cli.js", join(folder, "cli.mjs"));
  return { cli: join(folder, "cli.mjs"), bundle: join(folder, "cli.bundle.js") };
}

const help = (cli, ...flags) => spawnSync(process.execPath, [...flags, cli, "--help"], { encoding: "utf8" }).stdout;

test.for(["dist/cli.bundle.js", "dist/worker.bundle.js"])("the build makes a code cache for %s", (bundle) => {
  expect(readCodeCache(bundle, readFileSync(bundle))).toBeDefined();
});

test("a bundle that was edited runs as edited, even if it keeps its length", () => {
  const { cli, bundle } = copyCommand();
  writeFileSync(bundle, readFileSync(bundle, "utf8").replace("list the best pages", "list the fine pages"));
  expect(help(cli)).toContain("list the fine pages");
});

test.for([
  ["missing", (path) => rmSync(path)],
  ["empty", (path) => writeFileSync(path, "")],
  ["cut off", (path) => writeFileSync(path, readFileSync(path).subarray(0, 100_000))],
  ["damaged", (path) => writeFileSync(path, readFileSync(path).fill(7, 1000, 100_000))],
])("the command runs without a cache that is %s", ([, spoil]) => {
  const { cli, bundle } = copyCommand();
  spoil(`${bundle}.cache`);
  expect(readCodeCache(bundle, readFileSync(bundle))).toBeUndefined();
  expect(help(cli)).toBe(help("dist/cli.js"));
});

test("the command runs under other flags of V8 than its cache was made with", () => {
  expect(help("dist/cli.js", "--jitless")).toContain("list the best pages");
});

test("the caches hold no path of the machine that built them", () => {
  for (const bundle of ["cli", "worker"])
    expect(readFileSync(`dist/${bundle}.bundle.js.cache`).includes(process.cwd())).toBe(false);
});
