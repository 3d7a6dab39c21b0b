// Installs LocalStack from PyPI into a Python virtual environment, which later runs reuse.
import { execFile } from "node:child_process";
import { existsSync, mkdirSync, readdirSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { join, resolve } from "node:path";
import { fileURLToPath } from "node:url";
import { promisify } from "node:util";
import { messageOf } from "../../functions/base/errors.ts";
import { Unavailable } from "./localstack.ts";

const run = promisify(execFile);
const PYTHON = "3.13";
const REQUIREMENTS = fileURLToPath(new URL("requirements.txt", import.meta.url));

/** The folder that holds the virtual environment and each running server's state. */
export const LOCALSTACK_HOME = resolve(
  process.env.DUMPRANK_LOCALSTACK_HOME || fileURLToPath(new URL("../../.localstack", import.meta.url)),
);

/** A command's standard output, or an empty string if the command is missing or fails. */
function outputOf(command: string, ...args: string[]): Promise<string> {
  return run(command, args).then(
    ({ stdout }) => stdout.trim(),
    () => "",
  );
}

async function findPython(): Promise<string> {
  const pyenv = await outputOf("pyenv", "root");
  const versions = pyenv && existsSync(join(pyenv, "versions")) ? readdirSync(join(pyenv, "versions")) : [];
  const candidates = [
    `python${PYTHON}`,
    "python3",
    ...versions.filter((name) => name.startsWith(PYTHON)).map((name) => join(pyenv, "versions", name, "bin/python")),
    await outputOf("uv", "python", "find", PYTHON),
  ];
  for (const python of candidates.filter(Boolean)) {
    // Creating a virtual environment needs ensurepip, which Debian ships in a separate package.
    const version = await outputOf(python, "-c", "import ensurepip, platform; print(platform.python_version())");
    if (version.startsWith(`${PYTHON}.`)) return python;
  }
  throw new Unavailable(
    `there is no Python ${PYTHON} with venv on the PATH, in pyenv or in uv (\`uv python install ${PYTHON}\` gets one)`,
  );
}

/** Installs LocalStack if it is missing or requirements.txt has changed, and returns the path of its Python. */
export async function installLocalStack(): Promise<string> {
  if (process.platform === "win32")
    throw new Unavailable("LocalStack from PyPI does not run on Windows, but does in WSL");
  const venv = join(LOCALSTACK_HOME, "venv");
  const python = join(venv, "bin/python");
  // This copy is written last, so it also shows that the install finished.
  const installedRequirements = join(venv, "requirements.txt");
  const requirements = readFileSync(REQUIREMENTS, "utf8");
  if (
    existsSync(python) &&
    existsSync(installedRequirements) &&
    readFileSync(installedRequirements, "utf8") === requirements
  )
    return python;

  const systemPython = await findPython();
  console.error(`Installing LocalStack from PyPI into ${LOCALSTACK_HOME}. This happens once, and takes a few minutes.`);
  rmSync(venv, { recursive: true, force: true });
  mkdirSync(LOCALSTACK_HOME, { recursive: true });
  await run(systemPython, ["-m", "venv", venv]);
  try {
    // Python compiles a module when it first imports it, and LocalStack imports few of those that are installed.
    const flags = ["--quiet", "--disable-pip-version-check", "--no-compile"];
    await run(python, ["-m", "pip", "install", ...flags, "-r", REQUIREMENTS]);
  } catch (error) {
    throw new Unavailable(`pip could not install LocalStack: ${messageOf(error).trim().slice(-1500)}`);
  }
  writeFileSync(installedRequirements, requirements);
  return python;
}
