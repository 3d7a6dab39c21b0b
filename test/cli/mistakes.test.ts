// Slips on the command line, and what the command says so that they are noticed.
import { spawnSync } from "node:child_process";
import { cpSync, readdirSync } from "node:fs";
import { join, resolve } from "node:path";
import { expect, test } from "vitest";
import { FIXTURE } from "../library/command.ts";
import { scratch } from "../pipeline/in-process.ts";

const WIKI = resolve("examples/harbourwiki.xml");

/** Runs the command in a new folder that has results named `results`. */
function beside(results, args) {
  const cwd = scratch();
  cpSync(FIXTURE, join(cwd, results), { recursive: true });
  const ended = spawnSync(process.execPath, [resolve("dist/cli.js"), ...args], { cwd, encoding: "utf8" });
  return { ...ended, left: readdirSync(cwd) };
}

test.each([
  ["an address as --out", ["rank", WIKI, "--out", "s3://bucket/ranks"], "results go to a local folder"],
  ["an address as fetch's --out", ["fetch", "--stack", "Any", "--out", "s3://bucket/ranks"], "a local folder"],
  ["an option in place of a value", ["rank", WIKI, "--out", "--reverse"], "--out has no value"],
  ["the ranks as an input", ["rank", "out/ranks.tsv"], "Name their folder: out\n"],
  ["the stored graph as an input", ["rank", "out/graph/"], "Name their folder: out\n"],
  ["the ranks in a query", ["top", "out/ranks.tsv"], "Name their folder: out\n"],
  ["a mistyped folder in a query", ["top", "uot"], "it does not exist"],
  ["a dump in a query", ["top", WIKI], "it is a file"],
  ["a title without quotes in --from", ["rank", WIKI, "--from", "Gull", "Island"], "with spaces in quotes"],
  ["a title without quotes in explain", ["explain", "out", "Gull", "Island"], "in quotes if it has spaces"],
  ["labels with spaces", ["rank", WIKI, "--by-item", "--labels", "dewiki", "frwiki"], "belongs to --labels"],
  ["an item in a ranking of pages", ["lookup", "out", "Q123456"], "only in a ranking made with --by-item"],
  ["a list with spaces", ["rank", WIKI, "--export", "csv", "parquet"], "belongs to --export, put commas"],
  ["a file as --out", ["rank", WIKI, "--out", "out/ranks.tsv"], "is a file"],
  ["the input folder as --out", ["rank", ".", "--out", "./"], "is both the input and --out"],
  ["a namespace that was not ranked", ["lookup", "out", "Category:Trades"], "--namespaces"],
  ["a mistyped input after --from", ["rank", "--from", "Tide", "wiki.xlm"], "Check the name"],
])("the way out is given for %s", (_, args, message) => {
  const { status, stderr, left } = beside("out", args);
  expect([status, stderr, left]).toEqual([2, expect.stringContaining(message), ["out"]]);
});

test("results in a folder named graph are results all the same", () => {
  expect(beside("graph", ["top", "graph"]).status).toBe(0);
});

test("a run names the files that it exported", () => {
  const { stderr } = beside("out", ["rank", "out", "--out", "next", "--export", "csv,links"]);
  expect(stderr).toMatch(/^Exported: next\/ranks.csv, next\/links.tsv$/m);
});

test("a run says when it has ranked a stored graph in place of a folder's files", () => {
  const said = (input) => beside("out", ["rank", input]).stderr.includes("its stored graph was ranked");
  expect([said("out"), said(WIKI)]).toEqual([true, false]);
});

test("ranking again says when it does without the earlier --reverse", () => {
  const out = join(scratch(), "reversed");
  beside("out", ["rank", WIKI, "--reverse", "--out", out]);
  const said = (...options) => beside("out", ["rank", out, ...options]).stderr.includes("had --reverse");
  expect([said(), said("--reverse")]).toEqual([true, false]);
});
