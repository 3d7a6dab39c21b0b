// The `rank` command.
import type { Command } from "commander";
import { BadInput } from "../functions/base/errors.ts";
import { OPTION_GROUPS, RANK_OPTIONS, RUN_OPTIONS } from "../functions/base/options.ts";
import { type RankOptions, rank } from "../library/rank.ts";
import { examplePath } from "./example-path.ts";
import { addGroupedFlags } from "./flags.ts";
import { watchRanking } from "./watch.ts";

const examples = (): string => `
Examples:
  dumprank rank ${examplePath()}
      Rank the small wiki that comes with dumprank.
  dumprank rank wiki:simplewiki --contact you@example.org --top 50
      Download a wiki's newest dump from Wikimedia, and rank it.
  dumprank rank wiki:all --contact you@example.org --delete-dumps
      Rank Wikidata's items by the links of all Wikipedias.
  dumprank rank routes.csv --columns from,to,flights
      Rank a table of weighted links.
  dumprank rank web-Google.txt.gz --iterations 10 --scale pages
      Run ten plain rounds, with scores that sum to the number of pages.
  dumprank rank dumprank-out --from Paris --out paris
      Rank an earlier run's graph again, personalised to one page.
  7z x -so dump.tar.7z | dumprank rank -
      Read standard input.

Exit status: 0 done; 2 bad usage or bad input; 1 anything else.`;

const WITH_COMMAS = "put commas between the items, and no spaces";
/** For each flag whose value is easily typed as several words, how to pass it as one. */
const ONE_WORD_HINTS = new Map([
  ["--from", "put a title with spaces in quotes, and repeat --from for each title"],
  ["--export", WITH_COMMAS],
  ["--namespaces", WITH_COMMAS],
  ["--labels", WITH_COMMAS],
  ["--columns", `${WITH_COMMAS}, and names with spaces in quotes`],
]);

/**
 * Adds a hint to the error for a missing input that was probably meant as part of a flag's value. In `--from Gull
 * Island` and `--export csv parquet`, the last word is parsed as an input. Other errors are returned unchanged.
 */
function explainStrayWord(error: unknown, inputs: readonly string[]): unknown {
  if (!(error instanceof BadInput)) return error;
  const stray = inputs.find((input) => error.message.startsWith(`${input} does not exist.`));
  if (stray === undefined || inputs.length === 1) return error;
  const flag = process.argv[process.argv.lastIndexOf(stray) - 2];
  const remedy = ONE_WORD_HINTS.get(flag);
  return remedy ? new BadInput(`the input ${stray} does not exist.\nIf it belongs to ${flag}, ${remedy}.`) : error;
}

async function run(inputs: string[], options: RankOptions): Promise<void> {
  try {
    await watchRanking(options.stack, (listeners) => rank(inputs, { ...options, ...listeners }));
  } catch (error) {
    throw explainStrayWord(error, inputs);
  }
}

export function addRankCommand(program: Command): void {
  const command = program
    .command("rank")
    .description("rank the pages of a dump or a list of links")
    .argument(
      "<input...>",
      "a file, a folder, - for standard input, an http(s):// or s3:// address, wiki:NAME for that wiki's newest dump, wiki:all for all Wikipedias, or an earlier run's results; several inputs make one graph",
    )
    .addHelpText("after", examples)
    .action(run);
  addGroupedFlags(command, { ...RUN_OPTIONS, ...RANK_OPTIONS }, OPTION_GROUPS);
}
