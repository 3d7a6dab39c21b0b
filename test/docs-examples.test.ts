// Runs the `console` blocks of the manual, as a reader would type them in a clone.
import { spawnSync } from "node:child_process";
import { mkdtempSync, readFileSync, rmSync, symlinkSync } from "node:fs";
import { tmpdir } from "node:os";
import { join, resolve } from "node:path";
import { expect, onTestFinished, test } from "vitest";

const linesOf = (text) => (text ? text.replace(/\n$/, "").split("\n") : []);

/** The page's commands, each with the lines shown below it. A block after `<!-- needs a download -->` is left out. */
function examplesOf(page) {
  const blocks = readFileSync(page, "utf8").matchAll(/(?<!<!-- needs a download -->\n)^```console\n(.*?)^```$/gms);
  return [...blocks]
    .flatMap(([, block]) => block.split(/^\$ /m).slice(1))
    .map(linesOf)
    .map(([command, ...shown]) => ({ command, shown }));
}

function emptyClone() {
  const folder = mkdtempSync(join(tmpdir(), "dumprank-docs-"));
  onTestFinished(() => rmSync(folder, { recursive: true }));
  for (const name of ["dist", "examples"]) symlinkSync(resolve(name), join(folder, name));
  return folder;
}

test.each(["README.md", "docs/guide.md", "docs/results.md"])("the commands in %s print what the page shows", (page) => {
  const [cwd, examples] = [emptyClone(), examplesOf(page)];
  expect(examples[0].command).toContain("rank examples/harbourwiki.xml");
  for (const { command, shown } of examples) {
    const script = `dumprank() { node dist/cli.js "$@"; }; ${command}`;
    const { stdout, stderr, status } = spawnSync("sh", ["-c", script], { cwd, encoding: "utf8" });
    // A page shows all of standard output, and only those lines of standard error that it needs.
    const errorLines = new Set(linesOf(stderr));
    expect({ command, stdout: linesOf(stdout), status }, stderr).toEqual({
      command,
      stdout: shown.filter((line) => !errorLines.has(line)),
      status: shown.some((line) => line.startsWith("dumprank: ")) ? 2 : 0,
    });
  }
});
