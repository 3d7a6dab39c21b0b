import { text } from "node:stream/consumers";
import { BadInput } from "../../functions/base/errors.ts";
import { unknownTitles } from "../../functions/queries/lookup.ts";
import * as queries from "../../library/queries.ts";
import { pageTable, shown } from "../print.ts";
import { changesText, explanationText, foundTable } from "./text.ts";

type Flags = Pick<queries.QueryOptions, "top"> & { json?: boolean };

function optionsOf({ top }: Flags): queries.QueryOptions {
  return { top, onWarning: (warning) => process.stderr.write(`warning: ${shown(warning)}\n`) };
}

/** Waits for a slow reader, and gives false once the reader has gone. */
function print(output: string): Promise<boolean> {
  return new Promise((resolve) => process.stdout.write(output, (error) => resolve(!error)));
}

/** JSON leaves these control characters as they are, and a terminal would obey them. */
function jsonOf(value: unknown, indent?: number): string {
  return JSON.stringify(value, null, indent).replace(/[\u007f-\u009f]/g, (c) => `\\u00${c.charCodeAt(0).toString(16)}`);
}

/** Elements of a JSON array, one a line. */
function elements(values: readonly unknown[]): string {
  return values.map((value) => `\n  ${jsonOf(value)}`).join(",");
}

export async function top([results]: string[], flags: Flags): Promise<void> {
  let first = true;
  const widths: number[] = [];
  await queries.streamTop(results, optionsOf(flags), (pages) => {
    const output = flags.json ? (first ? "[" : ",") + elements(pages) : pageTable(pages, widths);
    first = false;
    return print(output);
  });
  if (flags.json) await print(first ? "[]\n" : "\n]\n");
}

async function pipedTitles(): Promise<string[]> {
  if (process.stdin.isTTY) throw new BadInput("a title is missing.\nName some, or pipe them in, one a line.");
  return (await text(process.stdin)).split(/\r?\n/).filter((line) => line !== "");
}

export async function lookup([results, ...titles]: string[], flags: Flags): Promise<void> {
  const answers = await queries.lookup(results, titles.length > 0 ? titles : await pipedTitles(), optionsOf(flags));
  await print(flags.json ? `[${elements(answers)}\n]\n` : foundTable(answers.filter((answer) => answer.found)));
  const unknown = answers.filter((answer) => !answer.found);
  if (unknown.length > 0) throw unknownTitles(results, unknown);
}

export async function explain([results, title]: string[], flags: Flags): Promise<void> {
  const explanation = await queries.explain(results, title, optionsOf(flags));
  await print(flags.json ? `${jsonOf(explanation, 2)}\n` : explanationText(explanation));
}

export async function diff([oldResults, newResults]: string[], flags: Flags): Promise<void> {
  const changes = await queries.diff(oldResults, newResults, optionsOf(flags));
  await print(flags.json ? `${jsonOf(changes, 2)}\n` : changesText(changes));
}
