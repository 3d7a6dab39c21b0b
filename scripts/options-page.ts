// docs/options.md, from the options' declarations.
import { defaultOf } from "../cli/flags.ts";
import { flagOf, type OptionDeclaration, RANK_OPTIONS, RUN_OPTIONS } from "../functions/base/options.ts";

function tableOf(declarations: Record<string, Omit<OptionDeclaration, "schema">>): string {
  const rows = Object.entries(declarations).map(([name, declaration]) => {
    const flag = [flagOf(name), declaration.argument?.replaceAll("|", "\\|")].filter(Boolean).join(" ");
    return `| \`${flag}\` | ${defaultOf(declaration)} | ${declaration.description} |`;
  });
  return ["| Option | Default | Meaning |", "| --- | --- | --- |", ...rows].join("\n");
}

export function optionsPage(): string {
  return `# Options of \`dumprank rank\`

\`npm run docs\` generates this page from [functions/base/options.ts](../functions/options.ts).

Of a repeated option the last counts, except \`--from\`. \`BYTES\` takes \`64k\`, \`128m\` or \`2g\`, in powers of 1,024.
Standard output has the top rows, and standard error the progress, notes and warnings. The exit status is 0 when done,
2 for bad usage or bad input, and 1 for anything else.

## What is ranked, and how

[ranking.md](ranking.md) has the formulas.

${tableOf(RANK_OPTIONS)}

## Where, and with what

${tableOf(RUN_OPTIONS)}
`;
}
