// Installs the tools that dumprank is measured beside, and gives their commands.
import { execFileSync, spawnSync } from "node:child_process";
import { existsSync, mkdirSync, readdirSync } from "node:fs";
import { delimiter, join } from "node:path";
import { fileURLToPath } from "node:url";
import { HOME } from "./inputs/files.ts";

const SCRIPTS = fileURLToPath(new URL("peers", import.meta.url));
const PYTHON = join(HOME, "venv/bin/python");
const LOUD = { stdio: ["ignore", 2, 2] };

/** Programs that the PATH lacks are unpacked from their Debian packages, which needs no root. */
export function installPrograms() {
  const folder = join(HOME, "debian");
  process.env.PATH += delimiter + join(folder, "usr/bin");
  for (const name of ["lbzip2", "time", "zstd"]) {
    if (!spawnSync(name, ["--version"]).error) continue;
    mkdirSync(folder, { recursive: true });
    const { error, status } = spawnSync("apt-get", ["download", name], { ...LOUD, cwd: folder });
    if (error || status !== 0) throw new Error(`the benchmark needs the program ${name}: install it`);
    const file = readdirSync(folder).find((entry) => entry.startsWith(`${name}_`));
    execFileSync("dpkg", ["-x", join(folder, file), folder], LOUD);
  }
}

/** What each peer needs. mrjob imports distutils, which Python 3.12 left to setuptools. */
const PACKAGES = {
  scipy: ["numpy", "polars", "scipy"],
  igraph: ["igraph"],
  networkit: ["networkit"],
  spark: ["pyspark"],
  mrjob: ["mrjob", "setuptools"],
};
const installed = new Set();

/** The command that runs `peers/rank_NAME.py`. Its packages are installed in the versions of requirements.txt. */
export function peer(name, ...args) {
  if (!existsSync(PYTHON)) execFileSync("python3", ["-m", "venv", join(HOME, "venv")], LOUD);
  const install = ["install", "-q", "--disable-pip-version-check", "-c", join(SCRIPTS, "requirements.txt")];
  if (!installed.has(name)) execFileSync(PYTHON, ["-m", "pip", ...install, ...PACKAGES[name]], LOUD);
  installed.add(name);
  return [
    "env",
    `PYSPARK_PYTHON=${PYTHON}`,
    "SPARK_LOCAL_IP=127.0.0.1",
    PYTHON,
    join(SCRIPTS, `rank_${name}.py`),
    ...args.map(String),
  ];
}
