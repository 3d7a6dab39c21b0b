// Times whole processes.
import { spawn } from "node:child_process";
import { once } from "node:events";
import { cpSync, lstatSync, readdirSync, readFileSync, rmSync } from "node:fs";
import { basename, join, resolve } from "node:path";
import { text } from "node:stream/consumers";
import { HOME } from "./inputs/files.ts";

/** Set from the command line. `runs` replaces each benchmark's own number of runs. */
export const settings: { runs?: number } = {};

/** `medians` repeats a job's runs only until they have taken this long together. */
const ENOUGH_SECONDS = 30;

export const OUT = join(HOME, "out");

/** The resident memory of a process and all below it. */
function treeBytes(pid) {
  try {
    const children = readdirSync(`/proc/${pid}/task`).flatMap((task) =>
      readFileSync(`/proc/${pid}/task/${task}/children`, "utf8").split(" ").filter(Boolean),
    );
    const own = 4096 * Number(readFileSync(`/proc/${pid}/statm`, "utf8").split(" ")[1]);
    return children.reduce((total, child) => total + treeBytes(child), own);
  } catch (error) {
    if (["ENOENT", "ESRCH"].includes(error.code)) return 0;
    throw error;
  }
}

/** Memory is the kernel's peak for the process, or, where it starts others, the largest sum seen once a second. */
export async function runOnce(command) {
  const start = performance.now();
  const child = spawn("time", ["-f", "\n%M", ...command], { stdio: ["ignore", "ignore", "pipe"] });
  let sampled = 0;
  const sampling = setInterval(() => {
    sampled = Math.max(sampled, treeBytes(child.pid));
  }, 1000);
  const [[status], said] = await Promise.all([once(child, "close"), text(child.stderr)]);
  const seconds = (performance.now() - start) / 1000;
  clearInterval(sampling);
  if (status !== 0) throw new Error(`${command.join(" ")} ended with status ${status}:\n${said.slice(-2000)}`);
  return { seconds, bytes: Math.max(sampled, 1024 * Number(said.trim().split("\n").at(-1))) };
}

/**
 * A job that ranks into `out`, and whose results carry the summary. `before` is what stands before the script, and
 * `build` is the folder of another checkout, whose command is run instead.
 */
export function dumprank(args, { out = OUT, before = [process.execPath], build = "" } = {}) {
  return async () => {
    rmSync(out, { recursive: true, force: true });
    const result = await runOnce([...before, resolve(build, "dist/cli.js"), "rank", ...args.map(String), "--out", out]);
    // Kept for rates.ts.
    if (!build)
      cpSync(
        join(out, "summary.json"),
        join(HOME, "summaries", `${[basename(args[0]), ...args.slice(1)].join("")}.json`),
      );
    return { ...result, summary: JSON.parse(readFileSync(join(out, "summary.json"), "utf8")) };
  };
}

/** The disk space of a file, or of a folder and all below it. A file with several names counts once. */
function diskBytes(path, counted = new Set()) {
  try {
    const stats = lstatSync(path);
    if (counted.has(stats.ino)) return 0;
    counted.add(stats.ino);
    const names = stats.isDirectory() ? readdirSync(path) : [];
    return names.reduce((total, name) => total + diskBytes(join(path, name), counted), 512 * stats.blocks);
  } catch (error) {
    if (error.code === "ENOENT") return 0;
    throw error;
  }
}

/** Adds to a job's result the most disk space that `out` took, of samples five times a second and one at the end. */
export function withPeakDisk(job, out = OUT) {
  return async () => {
    let peak = 0;
    const sampling = setInterval(() => {
      peak = Math.max(peak, diskBytes(out));
    }, 200);
    try {
      return { ...(await job()), diskBytes: Math.max(peak, diskBytes(out)) };
    } finally {
      clearInterval(sampling);
    }
  };
}

/**
 * Each job's run of median time, with the highest memory and disk space of any run. A job is a command, or what
 * `dumprank` gives. They take turns, so that a machine's slow minutes fall on all alike.
 */
async function runInTurns(jobs, runs, enoughSeconds) {
  const all = jobs.map(() => []);
  for (let run = 0; run < (settings.runs ?? runs); run++) {
    for (const [index, job] of jobs.entries()) {
      if (all[index].reduce((total, { seconds }) => total + seconds, 0) > enoughSeconds) continue;
      all[index].push(await (Array.isArray(job) ? runOnce(job) : job()));
    }
  }
  return all.map((runs) => ({
    ...runs.toSorted((a, b) => a.seconds - b.seconds)[runs.length >>> 1],
    bytes: Math.max(...runs.map(({ bytes }) => bytes)),
    diskBytes: Math.max(...runs.map(({ diskBytes = 0 }) => diskBytes)),
    runs: runs.length,
  }));
}

/** The medians of three runs in turns, or of fewer for a slow job. */
export function medians(...jobs) {
  return runInTurns(jobs, 3, ENOUGH_SECONDS);
}

/** The medians of so many runs in turns, however long they take. A close comparison needs that on a noisy machine. */
export function inTurns(runs, ...jobs) {
  return runInTurns(jobs, runs, Infinity);
}

export function stage({ summary }, name) {
  return summary.stages.find((candidate) => candidate.name === name);
}
