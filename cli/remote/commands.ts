// Declares the commands for a stack's executions. The AWS SDK is loaded only when one of them runs.
import type { Command } from "commander";
import { type GivenRunOptions, RUN_OPTIONS } from "../../functions/base/options.ts";
import { addFlags } from "../flags.ts";

type Flags = GivenRunOptions & { stack: string };

export function addRemoteCommands(program: Command): void {
  const add = (name: "status" | "fetch" | "cancel", description: string, defaultText: string): Command =>
    program
      .command(name)
      .description(description)
      .argument("[execution]", `an execution's name (default: ${defaultText})`)
      .requiredOption("--stack <NAME>", "the deployed stack")
      .action(async (execution: string | undefined, flags: Flags) =>
        (await import("./actions.ts"))[name](execution, flags),
      );

  add("status", "show how far an execution on a stack has come, or why it failed", "list the newest");
  const fetch = add("fetch", "wait for an execution on a stack, and download its results", "the newest");
  addFlags(fetch, { out: RUN_OPTIONS.out, top: RUN_OPTIONS.top });
  add("cancel", "stop an execution on a stack", "the only one that is running");
}
