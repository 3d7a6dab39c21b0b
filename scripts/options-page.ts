// The tables of options in docs/reference.md, from the options' declarations.

import { defaultOf } from "../cli/flags.ts";
import { flagOf, groupOptions, type OptionDeclaration } from "../functions/base/option-parsing.ts";
import { OPTION_GROUPS, RANK_OPTIONS, RUN_OPTIONS } from "../functions/base/options.ts";

function tableOf(declarations: Record<string, Omit<OptionDeclaration, "schema">>): string {
  const rows = Object.entries(declarations).map(([name, declaration]) => {
    const flag = [flagOf(name), declaration.argument?.replaceAll("|", "\\|")].filter(Boolean).join(" ");
    return `| \`${flag}\` | ${defaultOf(declaration)} | ${declaration.description} |`;
  });
  return ["| Option | Default | Meaning |", "| --- | --- | --- |", ...rows].join("\n");
}

export function optionTables(): string {
  return groupOptions({ ...RUN_OPTIONS, ...RANK_OPTIONS }, OPTION_GROUPS)
    .map(({ heading, options }) => `### ${heading}\n\n${tableOf(options)}`)
    .join("\n\n");
}
