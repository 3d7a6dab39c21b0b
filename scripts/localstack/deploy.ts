// Bootstraps and deploys the stack on LocalStack, with the real CDK command.
import { execFile } from "node:child_process";
import { mkdtempSync, rmSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { fileURLToPath } from "node:url";
import { promisify } from "node:util";
import { ACCOUNT, clientEnvironment, REGION } from "./localstack.ts";

const PROJECT = fileURLToPath(new URL("../..", import.meta.url));
const CDK = join(PROJECT, "node_modules/aws-cdk/bin/cdk");

/** Runs the CDK's command line against LocalStack. Its output is shown only if it fails. */
async function cdk(endpoint: string, args: string[], { inProject }: { inProject: boolean }): Promise<void> {
  const scratch = mkdtempSync(join(tmpdir(), "dumprank-cdk-"));
  try {
    await promisify(execFile)(process.execPath, [CDK, ...args, "--no-notices", "--output", join(scratch, "out")], {
      cwd: inProject ? PROJECT : scratch,
      env: { ...clientEnvironment(endpoint), CDK_HOME: scratch },
    });
  } finally {
    rmSync(scratch, { recursive: true, force: true });
  }
}

export function bootstrap(endpoint: string): Promise<void> {
  // In the project's folder the CDK would find cdk.json and synthesize the app, which bootstrapping does not need.
  return cdk(endpoint, ["bootstrap", `aws://${ACCOUNT}/${REGION}`], { inProject: false });
}

/** Deploys the project's app. `context` holds the settings that infra/app.ts reads, as `cdk deploy -c` passes them. */
export function deploy(endpoint: string, context: Record<string, string | number>): Promise<void> {
  const settings = Object.entries(context).flatMap(([name, value]) => ["--context", `${name}=${value}`]);
  // The app command in cdk.json rebuilds dist/, which would break tests that are running from that folder.
  const app = ["--app", "node --import tsx infra/app.ts"];
  return cdk(endpoint, ["deploy", ...app, "--require-approval", "never", "--method", "direct", ...settings], {
    inProject: true,
  });
}
