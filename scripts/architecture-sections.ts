// The generated tables of docs/architecture.md.
import { PHASES, STEP_NAMES, STEPS, type StepDeclaration } from "../functions/pipeline/step-table.ts";
import { LAYERS } from "./check-imports.ts";

function tasksOf({ fanOut, scope, pauses }: StepDeclaration): string {
  const facts = [
    fanOut ? `one for each of the ${fanOut}` : "one",
    scope === "round" && "in each round",
    pauses && "can pause",
  ];
  return facts.filter(Boolean).join(", ");
}

export function stepTable(): string {
  const rows = STEP_NAMES.map((name, index) => {
    const step = STEPS[name];
    const startsPhase = index === 0 || STEPS[STEP_NAMES[index - 1]].phase !== step.phase;
    return `| ${startsPhase ? PHASES[step.phase] : ""} | \`${step.phase}/${name}\` | ${step.description} | ${tasksOf(step)} |`;
  });
  return ["| Phase | File in `functions/steps/` | Does | Tasks |", "| --- | --- | --- | --- |", ...rows].join("\n");
}

export function folderTable(): string {
  const rows = Object.entries(LAYERS).map(([folder, content]) => `| \`${folder}/\` | ${content} |`);
  return ["| Folder | Holds |", "| --- | --- |", ...rows].join("\n");
}
