import { execFileSync } from "node:child_process";
import { cpSync, mkdtempSync, readdirSync, readFileSync, rmSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { expect, onTestFinished, test } from "vitest";

function node(script, options = {}) {
  return execFileSync(process.execPath, ["--input-type=module", "-e", script], { encoding: "utf8", ...options }).trim();
}

test('"dumprank/cdk" synthesizes from the built files alone', () => {
  const script = `
    import { readdirSync } from "node:fs";
    import { App, Stack } from "aws-cdk-lib";
    import { DumpRank } from "dumprank/cdk";
    const app = new App();
    new DumpRank(new Stack(app, "Mine"), "Rank");
    console.log(readdirSync(app.synth().directory, { recursive: true }).join("\\n"));`;
  expect(node(script)).toMatch(/^asset\.\w+.lambda\.js$/m);
});

test("the Lambda bundle loads where there are no packages", () => {
  const folder = mkdtempSync(join(tmpdir(), "dumprank-bundle-"));
  onTestFinished(() => rmSync(folder, { recursive: true }));
  cpSync("dist/lambda", folder, { recursive: true });
  const script = `
    import { readdirSync } from "node:fs";
    for (const chunk of readdirSync(".").filter((name) => /-[A-Z0-9]{8}\\.js$/.test(name))) await import("./" + chunk);
    console.log(typeof (await import("./lambda.js")).handler);`;
  expect(node(script, { cwd: folder, env: { AWS_REGION: "us-east-1", DUMPRANK_STACK: "Test" } })).toBe("function");
});

test("the Lambda bundle carries the licence of every package that has code in it", () => {
  const read = (file) => readFileSync(join("dist/lambda", file), "utf8");
  const scripts = readdirSync("dist/lambda").filter((file) => file.endsWith(".js"));
  // esbuild heads each module's code with a comment that gives its path.
  const modules = scripts.flatMap((file) => [...read(file).matchAll(/^\/\/ \S*node_modules\/((?:@[^/]+\/)?[^/]+)/gm)]);
  const packages = [...new Set(modules.map(([, name]) => name))];
  expect(packages).toContain("7z-wasm");
  const licences = read("THIRD-PARTY-LICENSES.txt");
  expect(packages.filter((name) => !licences.includes(`\n\n${name}\n\n`))).toEqual([]);
});
