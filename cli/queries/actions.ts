// What the commands `top`, `lookup`, `explain` and `diff` do: each calls the library and prints text or JSON.
import { text } from "node:stream/consumers";
import { BadInput } from "../../functions/base/errors.ts";
import { unknownTitlesError } from "../../functions/queries/lookup.ts";
import * as queries from "../../library/queries.ts";
import { escapeControls, pageTable } from "../print.ts";
import { changesText, explanationText, lookupTable } from "./text.ts";

type Flags = Pick<queries.QueryOptions, "top"> & { json?: boolean };

function optionsOf({ top }: Flags): queries.QueryOptions {
  return { top, onWarning: (warning) => process.stderr.write(`warning: ${escapeControls(warning)}\n`) };
}

/** Writes to standard output and waits for the write to finish. Resolves to false if it failed, as on a closed pipe. */
function print(output: string): Promise<boolean> {
  return new Promise((resolve) => process.stdout.write(output, (error) => resolve(!error)));
}

/** `JSON.stringify`, with DEL and the C1 control characters escaped too, because a terminal would interpret them. */
function toSafeJson(value: unknown, indent?: number): string {
  return JSON.stringify(value, null, indent).replace(/[\u007f-\u009f]/g, (c) => `\\u00${c.charCodeAt(0).toString(16)}`);
}

/** Formats values as the elements of a JSON array, one per line, without the brackets. */
function jsonElements(values: readonly unknown[]): string {
  return values.map((value) => `\n  ${toSafeJson(value)}`).join(",");
}

export async function top([results]: string[], flags: Flags): Promise<void> {
  let first = true;
  const widths: number[] = [];
  await queries.streamTop(results, optionsOf(flags), (pages) => {
    const output = flags.json ? (first ? "[" : ",") + jsonElements(pages) : pageTable(pages, widths);
    first = false;
    return print(output);
  });
  if (flags.json) await print(first ? "[]\n" : "\n]\n");
}

async function readPipedTitles(): Promise<string[]> {
  if (process.stdin.isTTY) throw new BadInput("a title is missing.\nName some, or pipe them in, one a line.");
  return (await text(process.stdin)).split(/\r?\n/).filter((line) => line !== "");
}

export async function lookup([results, ...titles]: string[], flags: Flags): Promise<void> {
  const answers = await queries.lookup(results, titles.length > 0 ? titles : await readPipedTitles(), optionsOf(flags));
  await print(flags.json ? `[${jsonElements(answers)}\n]\n` : lookupTable(answers.filter((answer) => answer.found)));
  const unknown = answers.filter((answer) => !answer.found);
  if (unknown.length > 0) throw unknownTitlesError(results, unknown);
}

export async function explain([results, title]: string[], flags: Flags): Promise<void> {
  const explanation = await queries.explain(results, title, optionsOf(flags));
  await print(flags.json ? `${toSafeJson(explanation, 2)}\n` : explanationText(explanation));
}

export async function diff([oldResults, newResults]: string[], flags: Flags): Promise<void> {
  const changes = await queries.diff(oldResults, newResults, optionsOf(flags));
  await print(flags.json ? `${toSafeJson(changes, 2)}\n` : changesText(changes));
}
