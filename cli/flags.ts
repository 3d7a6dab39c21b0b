// Turns option declarations into commander's flags and their help.
import { type Command, Option } from "commander";
import { BadInput } from "../functions/base/errors.ts";
import { flagOf, groupOptions, type OptionDeclaration } from "../functions/base/option-parsing.ts";

type FlagDeclaration = Omit<OptionDeclaration, "schema">;

/** A longer list of choices would widen the column of flags, so it moves into the description. */
const MAX_CHOICES_LENGTH = 18;

/** An option's default as `--help` and the manual show it, or "" if there is none to show. */
export function defaultOf({ fallback, defaultText }: FlagDeclaration): string {
  return defaultText ?? (fallback === false ? "" : String(fallback ?? ""));
}

/**
 * Refuses a value that is itself a flag. Commander takes any next word as the value, so with an unset shell variable
 * `--out $DIR --reverse` would write an unreversed ranking to the folder `--reverse`.
 */
function requireValue(command: Command, name: string, value: string): string {
  if (!command.options.some(({ long }) => long === value.split("=")[0])) return value;
  throw new BadInput(`${flagOf(name)} has no value: the option ${value} follows it.\nGive it one, or leave it out.`);
}

function createFlag(command: Command, name: string, declaration: FlagDeclaration): Option {
  const { argument = "", description, repeatable } = declaration;
  const choices = argument.includes("|") && argument.length > MAX_CHOICES_LENGTH ? argument.split("|") : [];
  const defaultText = defaultOf(declaration);
  const remarks = [
    choices.some((choice) => !description.includes(choice)) && `one of ${choices.join(", ")}`,
    defaultText && `default: ${defaultText}`,
  ].filter(Boolean);
  const option = new Option(
    flagOf(name) + (argument && ` <${choices.length > 0 ? "MODE" : argument}>`),
    remarks.length > 0 ? `${description} (${remarks.join("; ")})` : description,
  );
  if (repeatable) option.argParser((value, earlier: string[] = []) => [...earlier, value]);
  else if (argument) option.argParser((value) => requireValue(command, name, value));
  return option;
}

/** Adds a flag for each option. The values stay text, which `parseOptions` validates later. */
export function addFlags(command: Command, declarations: Record<string, FlagDeclaration>): void {
  for (const [name, declaration] of Object.entries(declarations)) {
    command.addOption(createFlag(command, name, declaration));
  }
}

/** Like `addFlags`, but `--help` lists each flag under its group's heading, in the order of `headings`. */
export function addGroupedFlags(
  command: Command,
  declarations: Record<string, FlagDeclaration>,
  headings: Record<string, string>,
): void {
  for (const { heading, options } of groupOptions(declarations, headings)) {
    addFlags(command.optionsGroup(`${heading}:`), options);
  }
  command.addHelpOption(new Option("-h, --help", "show this help").helpGroup("Help:"));
}
