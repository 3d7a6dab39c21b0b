// Creates the Lambda functions, each with only the permissions that its steps need.
import { Duration, RemovalPolicy, Stack, Validations } from "aws-cdk-lib";
import { PolicyStatement, Role, ServicePrincipal } from "aws-cdk-lib/aws-iam";
import { Architecture, Code, Function as Lambda, LoggingFormat, Runtime } from "aws-cdk-lib/aws-lambda";
import { LogGroup, type RetentionDays } from "aws-cdk-lib/aws-logs";
import type { IBucket } from "aws-cdk-lib/aws-s3";
import { Construct } from "constructs";
import { assetPath } from "../functions/base/assets.ts";
import { FOLDERS, type FunctionEnvironment } from "../functions/base/deployment.ts";
import {
  type Access,
  accessOf,
  functionOf,
  memoryOf,
  type StepNeeds,
  TIMEOUT_SECONDS,
} from "../functions/lambda/sizes.ts";
import { STEPS, type StepName } from "../functions/pipeline/step-table.ts";

export interface LambdaSettings {
  bucket: IBucket;
  readableBuckets: readonly IBucket[];
  memorySize: number;
  concurrency: number;
  logRetention: RetentionDays;
}

/** `fetch` deletes a wiki's graph that is about to expire, and `diagnose` one that is damaged. */
const DELETE_WIKI_GRAPHS: StepName[] = ["fetch", "diagnose"];

function statementsFor(access: Access, bucket: IBucket): PolicyStatement[] {
  const allow = (resource: string, ...actions: string[]): PolicyStatement =>
    new PolicyStatement({ actions, resources: [resource] });
  switch (access) {
    case "Read":
      return [allow(bucket.arnForObjects("*"), "s3:GetObject"), allow(bucket.bucketArn, "s3:ListBucket")];
    case "Write":
      return [allow(bucket.arnForObjects("*"), "s3:PutObject", "s3:AbortMultipartUpload")];
    case "Delete":
      return [`${FOLDERS.work}*`, "*/summary.json"].map((keys) => allow(bucket.arnForObjects(keys), "s3:DeleteObject"));
  }
}

/**
 * One function with its own role and log group, for all steps that have the same `needs`. `entry` names one of the
 * bundles in scripts/build-aws.ts.
 */
export class StepLambda extends Construct {
  readonly function: Lambda;

  constructor(
    scope: Construct,
    id: string,
    description: string,
    needs: StepNeeds,
    settings: LambdaSettings,
    entry = "lambda",
  ) {
    super(scope, id);
    const { bucket, memorySize } = settings;
    const logGroup = new LogGroup(this, "Logs", {
      retention: settings.logRetention,
      removalPolicy: RemovalPolicy.DESTROY,
    });
    // CDK's default role has a managed policy that allows writing to every log group.
    const role = new Role(this, "Role", { assumedBy: new ServicePrincipal("lambda.amazonaws.com") });
    logGroup.grantWrite(role);
    const inputs = needs.readsInputs ? settings.readableBuckets : [];
    for (const statement of [
      ...accessOf(needs).flatMap((access) => statementsFor(access, bucket)),
      ...inputs.flatMap((other) => statementsFor("Read", other)),
    ]) {
      role.addToPolicy(statement);
    }
    for (const other of inputs) other.encryptionKey?.grantDecrypt(role);

    this.function = new Lambda(this, "Function", {
      description,
      code: Code.fromAsset(assetPath("lambda")),
      handler: `${entry}.handler`,
      runtime: Runtime.NODEJS_24_X,
      architecture: Architecture.ARM_64,
      memorySize: memoryOf(needs, memorySize),
      timeout: Duration.seconds(TIMEOUT_SECONDS),
      role,
      logGroup,
      loggingFormat: LoggingFormat.JSON,
      environment: {
        DUMPRANK_BUCKET: bucket.bucketName,
        DUMPRANK_MEMORY: String(memorySize),
        DUMPRANK_CONCURRENCY: String(settings.concurrency),
        DUMPRANK_STACK: Stack.of(this).stackName,
      } satisfies FunctionEnvironment,
    });
    Validations.of(role).acknowledge({
      id: "AwsSolutions-IAM5",
      reason: "Every action is named. Keys are made at run time, so a resource ends in * within a named bucket.",
    });
    Validations.of(this.function).acknowledge({
      id: "AwsSolutions-L1",
      reason: "Node.js 24 is the newest runtime that LocalStack 4.14 can run, and the stack is tested there.",
    });
  }
}

/** Creates the functions, and returns the one for each step. Steps with the same needs share a function. */
export function createLambdas(scope: Construct, settings: LambdaSettings): Record<StepName, Lambda> {
  const groups = new Map<string, StepName[]>();
  for (const [step, needs] of Object.entries(STEPS) as [StepName, StepNeeds][]) {
    const id = functionOf(needs);
    groups.set(id, [...(groups.get(id) ?? []), step]);
  }
  return Object.fromEntries(
    [...groups].flatMap(([id, steps]) => {
      const lambda = new StepLambda(scope, id, `dumprank: ${steps.join(", ")}`, STEPS[steps[0]], settings);
      if (steps.some((step) => DELETE_WIKI_GRAPHS.includes(step))) {
        const resources = [settings.bucket.arnForObjects(`${FOLDERS.wikiGraphs}*`)];
        lambda.function.addToRolePolicy(new PolicyStatement({ actions: ["s3:DeleteObject"], resources }));
      }
      // A concatenation that has paused asks S3 which of its parts are done.
      if (steps.some((step) => STEPS[step].calls.includes("copy"))) {
        const resources = [settings.bucket.arnForObjects("*")];
        lambda.function.addToRolePolicy(new PolicyStatement({ actions: ["s3:ListMultipartUploadParts"], resources }));
      }
      return steps.map((step) => [step, lambda.function]);
    }),
  ) as Record<StepName, Lambda>;
}
