// Declares the commands for a stack's schedule. The AWS SDK is loaded only when one of them runs.
import type { Command } from "commander";

type Flags = { stack: string };

const NAME_HELP = "a wiki, or incoming/NAME";

export function addScheduleCommands(program: Command): void {
  const add = (name: string, description: string): Command =>
    program.command(name).description(description).requiredOption("--stack <NAME>", "the deployed stack");
  const actions = (): Promise<typeof import("./actions.ts")> => import("./actions.ts");

  add("history", "list the scheduled runs on a stack")
    .argument("[name]", `${NAME_HELP} (default: the newest run of each)`)
    .action(async (name: string | undefined, { stack }: Flags) => (await actions()).history(stack, name));
  add("check", "look for new dumps now, as the daily rule does").action(async ({ stack }: Flags) =>
    (await actions()).send(stack, { order: "check" }),
  );
  const runCommands = [
    ["release", "publish a result that was held back", "held"],
    ["retry", "try a failed scheduled run again", "failed"],
  ] as const;
  for (const [order, description, state] of runCommands) {
    add(order, description)
      .argument("<name>", NAME_HELP)
      .argument("[date]", `as history lists it (default: the newest that is ${state})`)
      .action(async (name: string, date: string | undefined, { stack }: Flags) =>
        (await actions()).send(stack, { order, name, date }),
      );
  }
}
