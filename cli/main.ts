#!/usr/bin/env node
import { Command, CommanderError } from "commander";
import { BadInput, codeOf, messageOf, RunFailed } from "../functions/base/errors.ts";
import { classifyError } from "../functions/pipeline/classify-error.ts";
import packageJson from "../package.json" with { type: "json" };
import { addEstimate } from "./estimate.ts";
import { addQueries } from "./queries/commands.ts";
import { addRank } from "./rank.ts";
import { addRemoteCommands } from "./remote/commands.ts";
import { addScheduleCommands } from "./schedule/commands.ts";

function program(): Command {
  const command = new Command("dumprank")
    .description("PageRank for Wikipedia dumps and any other link graph.")
    .version(packageJson.version)
    .exitOverride()
    .configureOutput({ outputError: (text, write) => write(`dumprank: ${text.replace(/^error: /, "")}`) })
    .showHelpAfterError("Add --help to see how the command is used.");
  addRank(command);
  addQueries(command);
  addEstimate(command);
  addRemoteCommands(command);
  addScheduleCommands(command);
  return command;
}

function statusOf(thrown: unknown): number {
  if (thrown instanceof CommanderError) return thrown.exitCode === 0 ? 0 : 2;
  const error = classifyError(thrown);
  const foreseen = error instanceof BadInput || error instanceof RunFailed || codeOf(error) !== undefined;
  process.stderr.write(`dumprank: ${!foreseen && error instanceof Error ? error.stack : messageOf(error)}\n`);
  return error instanceof BadInput ? 2 : 1;
}

// A reader that has seen enough, as `head` has, is no failure.
process.stdout.on("error", (error) => {
  if (codeOf(error) === "EPIPE") return;
  process.stderr.write(`dumprank: standard output cannot be written: ${error.message}.\n`);
  process.exitCode = 1;
});
// A log that cannot be written is no reason to end a run, and there is nowhere left to say so.
process.stderr.on("error", () => {});

await program()
  .parseAsync()
  .catch((error: unknown) => {
    process.exitCode = statusOf(error);
  });
