// Collects the licences of the packages whose code a bundle contains.
import { readdirSync, readFileSync } from "node:fs";
import { join } from "node:path";
import type { Metafile } from "esbuild";

/** Matches LICENSE.md and NOTICE, and also 7z-wasm's License.txt (7-Zip) and unRarLicense.txt. */
const LICENCE_FILE = /licen[cs]e|^notice/i;

/** The folders of the packages that have code in a bundle. A package that tree shaking removed entirely is left out. */
export function bundledPackages({ outputs }: Metafile): string[] {
  const files = Object.values(outputs).flatMap(({ inputs }) =>
    Object.keys(inputs).filter((file) => inputs[file].bytesInOutput > 0),
  );
  return [...new Set(files.flatMap((file) => /^.*node_modules\/(?:@[^/]+\/)?[^/]+/.exec(file) ?? []))];
}

function licenceOf(folder: string): string {
  const files = readdirSync(folder, { withFileTypes: true }).flatMap((entry) =>
    entry.isFile() && LICENCE_FILE.test(entry.name) ? entry.name : [],
  );
  const texts = files.sort().map((file) => readFileSync(join(folder, file), "utf8").trim());
  if (texts.length > 0) return texts.join("\n\n");
  // Some of AWS's packages are published without a licence file, and name their licence only in package.json.
  const { license } = JSON.parse(readFileSync(join(folder, "package.json"), "utf8")) as { license?: string };
  if (!license) throw new Error(`${folder} is bundled, but has no licence file and names no licence in package.json`);
  return `Licensed under ${license}: https://spdx.org/licenses/${license}.html`;
}

/** The name and the licence of each package, once each, in alphabetical order. */
export function licenceNotices(folders: string[]): string {
  const notices = folders.toSorted().map((folder) => `${folder.split("node_modules/").at(-1)}\n\n${licenceOf(folder)}`);
  return [...new Set(notices)].join("\n\n\n");
}
