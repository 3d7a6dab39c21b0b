// Runs LocalStack without Docker, as a Python process on a free loopback port, with a temporary state folder.
import { spawn } from "node:child_process";
import { once } from "node:events";
import { closeSync, mkdirSync, mkdtempSync, openSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { type AddressInfo, createServer } from "node:net";
import { delimiter, join } from "node:path";
import { setTimeout as sleep } from "node:timers/promises";
import { fileURLToPath } from "node:url";
import { installLocalStack, LOCALSTACK_HOME } from "./install.ts";
import type { LocalStack } from "./localstack.ts";

const HERE = fileURLToPath(new URL(".", import.meta.url));
const START_TIMEOUT_MS = 180_000;

export async function freePort(): Promise<number> {
  const server = createServer().listen(0, "127.0.0.1");
  await once(server, "listening");
  const { port } = server.address() as AddressInfo;
  await once(server.close(), "close");
  return port;
}

/**
 * Registers node_executor.py as a LocalStack plugin. LocalStack finds plugins through Python's entry points, so this
 * writes the metadata of an installed package into the state folder, which is on PYTHONPATH.
 */
function registerExecutor(state: string): void {
  const folder = join(state, "node_executor-1.dist-info");
  mkdirSync(folder);
  writeFileSync(join(folder, "METADATA"), "Metadata-Version: 2.1\nName: node_executor\nVersion: 1\n");
  writeFileSync(
    join(folder, "entry_points.txt"),
    "[localstack.lambda.runtime_executor]\nnode = node_executor:NodeExecutorPlugin\n",
  );
}

function serverEnvironment(state: string, port: number, lambdaEnvironment: object): NodeJS.ProcessEnv {
  return {
    PATH: process.env.PATH,
    HOME: state,
    TMPDIR: state,
    FILESYSTEM_ROOT: state,
    PYTHONPATH: [HERE, state].join(delimiter),
    PYTHONUNBUFFERED: "1",
    // The default server, Twisted, binds every interface regardless of GATEWAY_LISTEN.
    GATEWAY_SERVER: "hypercorn",
    GATEWAY_LISTEN: `127.0.0.1:${port}`,
    LOCALSTACK_HOST: `localhost:${port}`,
    DNS_ADDRESS: "0",
    DISABLE_EVENTS: "1",
    SKIP_SSL_CERT_DOWNLOAD: "1",
    AWS_EC2_METADATA_DISABLED: "true",
    OVERRIDE_IN_DOCKER: "0",
    DOCKER_BRIDGE_IP: "127.0.0.1",
    DOCKER_CMD: "false",
    LS_LOG: "warning",
    LAMBDA_RUNTIME_EXECUTOR: "node",
    LAMBDA_KEEPALIVE_MS: "180000",
    NODE_EXECUTOR_NODE: process.execPath,
    NODE_EXECUTOR_ENVIRONMENT: JSON.stringify({ AWS_EC2_METADATA_DISABLED: "true", ...lambdaEnvironment }),
  };
}

async function isReady(endpoint: string): Promise<boolean> {
  const response = await fetch(`${endpoint}/_localstack/init/ready`).catch(() => undefined);
  return response?.ok === true && ((await response.json()) as { completed: boolean }).completed;
}

/** The variables in `lambdaEnvironment` are added to the environment of every Lambda function. */
export async function startFromPypi(lambdaEnvironment: Record<string, string> = {}): Promise<LocalStack> {
  const python = await installLocalStack();
  const state = mkdtempSync(join(LOCALSTACK_HOME, "state-"));
  registerExecutor(state);
  const port = await freePort();
  const logFile = join(state, "localstack.log");
  const log = openSync(logFile, "a");
  const server = spawn(python, [join(HERE, "server.py")], {
    cwd: state,
    env: serverEnvironment(state, port, lambdaEnvironment),
    stdio: ["pipe", log, log],
    // The server gets its own process group, so that server.py can kill it together with the Lambda processes.
    detached: true,
  });
  closeSync(log);
  const ended = once(server, "exit");
  const stop = async (): Promise<void> => {
    // server.py exits when its standard input closes.
    server.stdin?.destroy();
    await ended;
    rmSync(state, { recursive: true, force: true, maxRetries: 3 });
  };

  const endpoint = `http://127.0.0.1:${port}`;
  const deadline = Date.now() + START_TIMEOUT_MS;
  while (!(await isReady(endpoint))) {
    if (server.exitCode !== null || server.signalCode !== null || Date.now() > deadline) {
      const logTail = readFileSync(logFile, "utf8").slice(-3000);
      await stop();
      throw new Error(`LocalStack did not start:\n${logTail}`);
    }
    await sleep(200);
  }
  return { kind: "pypi", endpoint, stop };
}
