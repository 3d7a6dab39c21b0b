// The `dumprank` command. It registers the commands, runs one, and turns an error into a message and an exit status.
import { Command, CommanderError } from "commander";
import { BadInput, codeOf, messageOf, RunFailed } from "../functions/base/errors.ts";
import { classifyError } from "../functions/pipeline/classify-error.ts";
import packageJson from "../package.json" with { type: "json" };
import { addEstimateCommand } from "./estimate.ts";
import { addQueryCommands } from "./queries/commands.ts";
import { addRankCommand } from "./rank.ts";
import { addRemoteCommands } from "./remote/commands.ts";
import { addScheduleCommands } from "./schedule/commands.ts";

function createProgram(): Command {
  const command = new Command("dumprank")
    .description("PageRank for Wikipedia dumps and any other link graph.")
    .version(packageJson.version)
    .exitOverride()
    .configureOutput({ outputError: (text, write) => write(`dumprank: ${text.replace(/^error: /, "")}`) })
    .showHelpAfterError("Add --help to see how the command is used.");
  addRankCommand(command);
  addQueryCommands(command);
  addEstimateCommand(command);
  addRemoteCommands(command);
  addScheduleCommands(command);
  return command;
}

/**
 * Prints an error, unless commander already has, and returns the exit status: 2 for bad usage or bad input, and
 * otherwise 1. Only an unexpected error is printed with its stack trace.
 */
function reportError(thrown: unknown): number {
  if (thrown instanceof CommanderError) return thrown.exitCode === 0 ? 0 : 2;
  const error = classifyError(thrown);
  const expected = error instanceof BadInput || error instanceof RunFailed || codeOf(error) !== undefined;
  process.stderr.write(`dumprank: ${!expected && error instanceof Error ? error.stack : messageOf(error)}\n`);
  return error instanceof BadInput ? 2 : 1;
}

// EPIPE means that the reader has closed the pipe early, as `head` does, which is not a failure.
process.stdout.on("error", (error) => {
  if (codeOf(error) === "EPIPE") return;
  process.stderr.write(`dumprank: standard output cannot be written: ${error.message}.\n`);
  process.exitCode = 1;
});
// A failure to write to standard error should not end a run, and there is nowhere left to report it.
process.stderr.on("error", () => {});

// Node.js ends once nothing is pending. If a command is still unfinished then, that must not look like a success.
const reportUnfinished = (): void => {
  process.exitCode = reportError(new Error("the command ended without finishing"));
};
process.once("beforeExit", reportUnfinished);

void createProgram()
  .parseAsync()
  .catch((error: unknown) => {
    process.exitCode = reportError(error);
  })
  .finally(() => process.off("beforeExit", reportUnfinished));
