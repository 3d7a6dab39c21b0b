// Runs the real definition and the real steps on a real folder, but calls the steps directly, so that a test can stand
// at either seam.
import { mkdtempSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { onTestFinished } from "vitest";
import { runStep } from "../../functions/steps/run.ts";
import { FolderStore } from "../../functions/store/folder.ts";
import { definition } from "../../statemachine/definition.ts";
import { interpret } from "../../statemachine/embedded/interpret.ts";

export const CAPACITY = { memory: 2 ** 32, shared: true, concurrency: 3, threads: 1 };

/** A folder that is removed when the test ends. */
export function scratch() {
  const folder = mkdtempSync(join(tmpdir(), "dumprank-"));
  onTestFinished(() => rmSync(folder, { recursive: true, force: true }));
  return folder;
}

export function fileWith(content, name = "input") {
  const path = join(scratch(), name);
  writeFileSync(path, content);
  return path;
}

export function readResults(folder) {
  const text = readFileSync(join(folder, "ranks.tsv"), "utf8");
  const summary = JSON.parse(readFileSync(join(folder, "summary.json"), "utf8"));
  const rows = text
    .split("\n")
    .slice(1, -1)
    .map((line) => line.split("\t"));
  const pages = rows.map(([rank, title, score, inLinks, outLinks]) => ({
    rank: +rank,
    title,
    score: +score,
    inLinks: +inLinks,
    outLinks: +outLinks,
  }));
  const links = summary.files.includes("links.tsv")
    ? readFileSync(join(folder, "links.tsv"), "utf8").split("\n").slice(0, -1).sort()
    : undefined;
  return { folder, text, summary, pages, links, scores: new Map(pages.map(({ title, score }) => [title, score])) };
}

/** `seams.call(message, context)` stands in for a Lambda's call; `seams.context` overrides what a step is given. */
export async function rankInProcess(inputs, options = {}, seams = {}) {
  const { folder = scratch(), call = runStep, request, host } = seams;
  const context = { store: new FolderStore(folder), capacity: CAPACITY, timeLeft: () => Infinity, ...seams.context };
  const { results } = await interpret(
    definition(String),
    { inputs: [inputs].flat(), options, run: "test", ...request },
    // Messages cross as JSON, as they do on AWS.
    {
      name: "test",
      call: async (message) => JSON.parse(JSON.stringify(await call(message, context))),
      wait: async () => {},
      ...host,
    },
  );
  return readResults(join(folder, results));
}

/** A `call` that divides a small input as if its partitions had been shrunk twice. */
export async function withSixteenPartitions(message, context) {
  const state = await runStep(message, context);
  return message.step === "survey" ? { ...state, shrinks: { ...state.shrinks, partitions: 2 } } : state;
}
