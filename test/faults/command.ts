// Runs the real command as a child process, and watches what it finishes.
import { spawn } from "node:child_process";
import { createHash } from "node:crypto";
import { once } from "node:events";
import { readdirSync, readFileSync, writeFileSync } from "node:fs";
import { join, resolve } from "node:path";
import { setTimeout as sleep } from "node:timers/promises";
import { expect, onTestFinished } from "vitest";
import { fileWith, scratch } from "../pipeline/in-process.ts";
import { essenceOf } from "./samples.ts";

/** Returns the environment variables that load fault-injector.cjs, and functions that read its log. */
export function faultInjector(strike, nodeOptions = "") {
  const log = fileWith("", "log");
  const lines = () => readFileSync(log, "utf8").split("\n").slice(0, -1);
  const NODE_OPTIONS = `--require ${JSON.stringify(resolve("test/faults/fault-injector.cjs"))} ${nodeOptions}`;
  return {
    env: { NODE_OPTIONS, INJECTED_FAULT: JSON.stringify({ log, strike }) },
    /** The keys of the files that were finished, in order. */
    written: () => lines().filter((line) => line !== "struck"),
    strikes: () => lines().filter((line) => line === "struck").length,
    release: () => writeFileSync(`${log}.go`, ""),
  };
}

/** `through` is a command that runs the rest of its arguments. */
export function start(args, { strike, nodeOptions, through = [], stdio } = {}) {
  const { env, ...log } = faultInjector(strike, nodeOptions);
  const [program, ...rest] = [...through, process.execPath, "dist/cli.js", "rank", "--threads", "2", ...args];
  const child = spawn(program, rest, { env: { ...process.env, ...env }, stdio });
  onTestFinished(() => void child.kill("SIGKILL"));
  const said = { stdout: "", stderr: "" };
  for (const name of Object.keys(said)) child[name]?.on("data", (text) => (said[name] += text));
  const ended = once(child, "close").then(([status, signal]) => ({
    status,
    signal,
    ...said,
    message: /^dumprank: .*/ms.exec(said.stderr)?.[0],
    written: log.written(),
    strikes: log.strikes(),
  }));
  /** Returns also if the process ends first. */
  async function until(holds) {
    while (!holds() && child.exitCode === null && child.signalCode === null) await sleep(3);
  }
  return { child, ended, until, ...log };
}

export const attempt = (args, how) => start(args, how).ended;

export async function succeed(args, how) {
  const run = await attempt(args, how);
  expect(run.status, run.stderr).toBe(0);
  return run;
}

/** A run that stands still as its task of `step` begins, until it is released. */
export async function heldAt(step, args, how) {
  const run = start(args, { ...how, strike: { step, how: "hold" } });
  await run.until(() => run.strikes() > 0);
  expect(run.strikes()).toBe(1);
  return run;
}

export async function killedAt(step, args) {
  const run = await heldAt(step, args);
  run.child.kill("SIGKILL");
  return run.ended;
}

export async function undisturbed(args) {
  const out = scratch();
  const run = await succeed([...args, "--out", out]);
  return { ...run, out, essence: essenceOf(out) };
}

/** A digest of each file in a folder, but for the work files. */
export function contentsOf(folder) {
  const paths = readdirSync(folder, { recursive: true, withFileTypes: true })
    .filter((entry) => entry.isFile() && !entry.parentPath.includes(".dumprank"))
    .map((entry) => join(entry.parentPath, entry.name));
  const digest = (path) => createHash("md5").update(readFileSync(path)).digest("hex");
  return Object.fromEntries(paths.map((path) => [path.slice(folder.length + 1), digest(path)]));
}

/** The receipts among written keys. The survey is no task with one: it looks afresh at every start. */
export const receiptsIn = (keys) => keys.filter((key) => /^work\/.*\/\d+\.pack$/.test(key) && !/\/survey\//.test(key));
