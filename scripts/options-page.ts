// The tables of options in docs/reference.md, from the options' declarations.
import { defaultOf } from "../cli/flags.ts";
import { flagOf, type OptionDeclaration, RANK_OPTIONS, RUN_OPTIONS } from "../functions/base/options.ts";

function tableOf(declarations: Record<string, Omit<OptionDeclaration, "schema">>): string {
  const rows = Object.entries(declarations).map(([name, declaration]) => {
    const flag = [flagOf(name), declaration.argument?.replaceAll("|", "\\|")].filter(Boolean).join(" ");
    return `| \`${flag}\` | ${defaultOf(declaration)} | ${declaration.description} |`;
  });
  return ["| Option | Default | Meaning |", "| --- | --- | --- |", ...rows].join("\n");
}

export function optionTables(): string {
  return `### What is ranked, and how

${tableOf(RANK_OPTIONS)}

### Where, and with what

${tableOf(RUN_OPTIONS)}`;
}
