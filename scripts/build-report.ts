// Builds the template of report.html: one file with the script, the style and the libraries' licences inlined.
// A run adds its own data to a copy.
import { createHash } from "node:crypto";
import { readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { build } from "esbuild";
import { escapeHtml, REPORT_ASSET } from "../functions/report/html.ts";
import { bundledPackages, licenceNotices } from "./licences.ts";

const PAGE = "functions/report/page";

/** Returns the folders of the packages that were bundled. */
export async function buildReport(): Promise<string[]> {
  const { outputFiles, metafile } = await build({
    entryPoints: [join(PAGE, "main.ts"), join(PAGE, "style.css")],
    outdir: "dist",
    write: false,
    bundle: true,
    minify: true,
    metafile: true,
    target: "es2022",
    logLevel: "warning",
  });
  const [script, style] = [".js", ".css"].map(
    (ending) => outputFiles.find(({ path }) => path.endsWith(ending))?.text ?? "",
  );
  const packages = bundledPackages(metafile);
  // Each of these replaces the comment <!--NAME--> in page.html.
  const parts: Record<string, string> = {
    // The page's Content Security Policy allows only the script with this hash.
    hash: createHash("sha256").update(script).digest("base64"),
    style: `<style>${style}</style>`,
    script: `<script>${script}</script>`,
    licences: escapeHtml(licenceNotices(packages)),
  };
  const page = readFileSync(join(PAGE, "page.html"), "utf8");
  writeFileSync(
    join("dist", REPORT_ASSET),
    page.replace(/<!--(\w+)-->/g, (placeholder, name) => parts[name] ?? placeholder),
  );
  return packages;
}
