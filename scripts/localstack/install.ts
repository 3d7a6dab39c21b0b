// Installs LocalStack from PyPI into a virtual environment, once.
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

export const HOME = resolve(
  process.env.DUMPRANK_LOCALSTACK_HOME || fileURLToPath(new URL("../../.localstack", import.meta.url)),
);

/** A command's output, or nothing if it is absent or fails. */
function answerOf(command: string, ...args: string[]): Promise<string> {
  return run(command, args).then(
    ({ stdout }) => stdout.trim(),
    () => "",
  );
}

async function findPython(): Promise<string> {
  const pyenv = await answerOf("pyenv", "root");
  const versions = pyenv && existsSync(join(pyenv, "versions")) ? readdirSync(join(pyenv, "versions")) : [];
  const candidates = [
    `python${PYTHON}`,
    "python3",
    ...versions.filter((name) => name.startsWith(PYTHON)).map((name) => join(pyenv, "versions", name, "bin/python")),
    await answerOf("uv", "python", "find", PYTHON),
  ];
  for (const python of candidates.filter(Boolean)) {
    // Debian packages ensurepip apart, and venv fails without it.
    const version = await answerOf(python, "-c", "import ensurepip, platform; print(platform.python_version())");
    if (version.startsWith(`${PYTHON}.`)) return python;
  }
  throw new Unavailable(
    `there is no Python ${PYTHON} with venv on the PATH, in pyenv or in uv (\`uv python install ${PYTHON}\` gets one)`,
  );
}

/** The path of a Python that has LocalStack. */
export async function installedPython(): Promise<string> {
  if (process.platform === "win32")
    throw new Unavailable("LocalStack from PyPI does not run on Windows, but does in WSL");
  const venv = join(HOME, "venv");
  const python = join(venv, "bin/python");
  const receipt = join(venv, "requirements.txt");
  const wanted = readFileSync(REQUIREMENTS, "utf8");
  if (existsSync(python) && existsSync(receipt) && readFileSync(receipt, "utf8") === wanted) return python;

  const base = await findPython();
  console.error(`Installing LocalStack from PyPI into ${HOME}. This happens once, and takes a few minutes.`);
  rmSync(venv, { recursive: true, force: true });
  mkdirSync(HOME, { recursive: true });
  await run(base, ["-m", "venv", venv]);
  try {
    await run(python, ["-m", "pip", "install", "--quiet", "--disable-pip-version-check", "-r", REQUIREMENTS]);
  } catch (error) {
    throw new Unavailable(`pip could not install LocalStack: ${messageOf(error).trim().slice(-1500)}`);
  }
  writeFileSync(receipt, wanted);
  return python;
}
