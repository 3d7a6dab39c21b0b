import { type Command, Option } from "commander";
import { BadInput } from "../functions/base/errors.ts";
import { flagOf, type OptionDeclaration } from "../functions/base/options.ts";

type Described = Omit<OptionDeclaration, "schema">;

/** The default as `--help` and the docs give it. */
export function defaultOf({ fallback, defaultText: otherwise }: Described): string {
  return otherwise ?? (fallback === false ? "" : String(fallback ?? ""));
}

/** Commander takes any next word for the value, so `--out $UNSET --reverse` would rank unreversed, into `--reverse`. */
function requireValue(command: Command, name: string, value: string): string {
  if (!command.options.some(({ long }) => long === value.split("=")[0])) return value;
  throw new BadInput(`${flagOf(name)} has no value: the option ${value} follows it.\nGive it one, or leave it out.`);
}

/** Adds a flag for each option. Values stay text: the options' own declarations check them. */
export function addFlags(command: Command, declarations: Record<string, Described>): Command {
  for (const [name, declaration] of Object.entries(declarations)) {
    const { argument, description: about, repeatable } = declaration;
    const [words, usual] = [argument?.includes("|") && argument.length > 18, defaultOf(declaration)];
    const flags = flagOf(name) + (argument ? ` <${words ? "MODE" : argument}>` : "");
    const option = new Option(
      flags,
      `${about}${words ? `: ${argument?.replaceAll("|", ", ")}` : ""}${usual && ` (default: ${usual})`}`,
    );
    if (repeatable) option.argParser((value, earlier: string[] = []) => [...earlier, value]);
    else if (argument) option.argParser((value) => requireValue(command, name, value));
    command.addOption(option);
  }
  return command;
}
