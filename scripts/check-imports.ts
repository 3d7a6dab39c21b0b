// Checks that imports point one way: a folder may import only the folders below it in LAYERS, types included, and no
// step imports a step. `npm run lint` runs this. dependency-cruiser would do the same, but its version 18 needs
// Node.js 22, and version 17 does not support TypeScript 7.
import { readdirSync, readFileSync } from "node:fs";
import { posix } from "node:path";
import { fileURLToPath } from "node:url";

/** The source folders from top to bottom, each with what it holds. docs/architecture.md shows this list. */
export const LAYERS: Record<string, string> = {
  scripts: "the build, the generated docs, and LocalStack's set-up",
  infra: "the CDK construct and app",
  cli: "the commands, and what they print",
  library: "`rank()` and the queries; the `--out` folder, the client of a stack, and the estimate",
  statemachine: "the state machine's definition, and the interpreter and threads of an embedded run",
  "functions/lambda": "the Lambdas' handlers and sizes",
  "functions/schedule": "ranking each new dump on a stack",
  "functions/steps": "one file for each step, in one folder for each phase",
  "functions/pipeline": "the table of steps, the state message, tasks, receipts, and code that steps share",
  "functions/wiki-graphs": "one wiki's graph from its SQL tables or its results, and the items of several",
  "functions/queries": "`top`, `lookup` and `explain`",
  "functions/report": "`report.html`",
  "functions/exports": "`links.tsv`, and the ranks as CSV, JSON Lines and Parquet",
  "functions/results": "the files in a folder of results, and their columns",
  "functions/dumps": "finding and downloading Wikimedia's dumps",
  "functions/inputs": "from an address to texts: folders, archives, downloads",
  "functions/formats": "one reader for each format",
  "functions/templates": "the expansion of templates: preprocessor, parser functions, and the catalog of pages",
  "functions/wiki": "MediaWiki's rules for titles and links",
  "functions/codecs": "compression, archives and text encodings",
  "functions/pagerank": "the kernel, the error bound, and the threaded solver",
  "functions/titles": "from titles to page numbers: dictionaries, partitions, redirects",
  "functions/graph": "links, and their layout in blocks and tiles",
  "functions/store": "the folder and S3 stores, and packs",
  "functions/base": "errors, options, limits, typed arrays and proxies",
};

const FOLDERS = Object.keys(LAYERS);
const STEP_FILE = /^functions\/steps\/\w+\//;
/** The path in `from "./x.ts"`, `import "./x.ts"` or `import("./x.ts")`. Packages are not checked. */
const RELATIVE_IMPORT = /\b(?:from|import)\s*\(?\s*["'`](\.\.?\/[^"'`]+)["'`]/g;

function layerOf(path: string): number {
  return FOLDERS.findIndex((folder) => path.startsWith(`${folder}/`));
}

/** Returns a message for each import in a source file that breaks the rule. `path` is relative to the project's root. */
export function importProblems(path: string, source: string): string[] {
  if (layerOf(path) < 0) return [`${path} lies in no layer. Move it, or add its folder to scripts/check-imports.ts.`];
  return [...source.matchAll(RELATIVE_IMPORT)].flatMap(([, relative]) => {
    const target = posix.join(posix.dirname(path), relative);
    if (STEP_FILE.test(path) && target.startsWith("functions/steps/")) {
      return `${path} imports ${target}, and no step may import another. Move what they share to functions/pipeline/.`;
    }
    if (target === "package.json" || layerOf(target) >= layerOf(path)) return [];
    return `${path} imports ${target}, which is not in a layer below it. Move what they share to a lower folder.`;
  });
}

function sourceFiles(): string[] {
  const roots = new Set(FOLDERS.map((folder) => folder.split("/")[0]));
  return [...roots]
    .flatMap((root) => readdirSync(root, { recursive: true, encoding: "utf8" }).map((file) => `${root}/${file}`))
    .map((path) => path.replaceAll("\\", "/"))
    .filter((path) => path.endsWith(".ts") && !path.includes("/node_modules/"));
}

if (process.argv[1] === fileURLToPath(import.meta.url)) {
  const problems = sourceFiles().flatMap((path) => importProblems(path, readFileSync(path, "utf8")));
  for (const problem of problems) console.error(problem);
  process.exitCode = problems.length > 0 ? 1 : 0;
}
