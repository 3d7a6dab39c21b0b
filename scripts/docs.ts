// `npm run docs` rewrites the parts of the manual that follow from the source.

import { readFileSync, writeFileSync } from "node:fs";
import { fileURLToPath } from "node:url";
import { folderTable, stepTable } from "./architecture-sections.ts";
import { machineDiagram, mapItemDiagram, retryTable } from "./diagram.ts";
import { optionTables } from "./options-page.ts";

interface Section {
  page: string;
  /** The page has the section between `<!-- generated: NAME -->` and `<!-- end generated -->`. */
  name: string;
  generate: () => string;
}

export const SECTIONS: Section[] = [
  { page: "docs/reference.md", name: "options", generate: optionTables },
  { page: "docs/architecture.md", name: "steps", generate: stepTable },
  { page: "docs/architecture.md", name: "diagram", generate: machineDiagram },
  { page: "docs/architecture.md", name: "map item", generate: mapItemDiagram },
  { page: "docs/architecture.md", name: "retries", generate: retryTable },
  { page: "docs/architecture.md", name: "folders", generate: folderTable },
];

const MARKED = /^(<!-- generated: (.+) -->\n)((?:.*\n)*?)(<!-- end generated -->)$/gm;

/** Returns the page's text with its sections filled in. Throws if its markers and the sections disagree, as that would leave stale text. */
export function fillSections(page: string, text: string, sections: Section[] = SECTIONS): string {
  const unfilled = new Map(
    sections.filter((section) => section.page === page).map((section) => [section.name, section]),
  );
  const filled = text.replace(MARKED, (_, opening: string, name: string, old: string, closing: string) => {
    const section = unfilled.get(name);
    if (!section) throw new Error(`${page} marks the section "${name}" twice, or scripts/docs.ts does not list it.`);
    if (old.includes("<!-- generated:")) throw new Error(`${page} lacks the end marker of the section "${name}".`);
    unfilled.delete(name);
    return `${opening}\n${section.generate().trim()}\n\n${closing}`;
  });
  const [missing] = unfilled.keys();
  if (missing) throw new Error(`${page} lacks the markers of the section "${missing}".`);
  return filled;
}

if (process.argv[1] === fileURLToPath(import.meta.url)) {
  for (const page of new Set(SECTIONS.map(({ page }) => page))) {
    writeFileSync(page, fillSections(page, readFileSync(page, "utf8")));
  }
}
