// Declares the commands that query a results folder. Their code is loaded only when one of them runs.
import type { Command } from "commander";
import { RUN_OPTIONS } from "../../functions/base/options.ts";

const RESULTS_HELP = "a folder of results, or its s3:// address";

export function addQueryCommands(program: Command): void {
  /** `listed` says what `--top` counts. A command without it has no such flag. */
  function add(name: "top" | "lookup" | "explain" | "diff", description: string, listed?: string): Command {
    const command = program.command(name).description(description).option("--json", "print JSON");
    if (listed) command.option("-n, --top <N>", `${listed}, or all (default: ${RUN_OPTIONS.top.fallback})`);
    return command.action(async () => (await import("./actions.ts"))[name](command.args, command.opts()));
  }

  add("top", "list the best pages", "pages printed").argument("<results>", RESULTS_HELP);
  add("lookup", "give the rank, score and percentile of pages")
    .argument("<results>", RESULTS_HELP)
    .argument("[title...]", "put -- before one that starts with a dash (default: the lines of standard input)");
  add("explain", "show which pages give a page its score", "linking pages printed")
    .argument("<results>", RESULTS_HELP)
    .argument("<title>", "put -- before one that starts with a dash")
    .showHelpAfterError("It takes a folder of results and one title, in quotes if it has spaces. Add --help for more.");
  add("diff", "compare two rankings: movers, new and vanished pages, rank correlation", "pages printed in each list")
    .argument("<old>", RESULTS_HELP)
    .argument("<new>", RESULTS_HELP);
}
