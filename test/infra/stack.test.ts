import { App, Stack } from "aws-cdk-lib";
import { Match, Template } from "aws-cdk-lib/assertions";
import { Bucket } from "aws-cdk-lib/aws-s3";
import { Topic } from "aws-cdk-lib/aws-sns";
import { AwsSolutionsChecks } from "cdk-nag";
import { expect, test } from "vitest";
import { STEPS } from "../../functions/pipeline/step-table.ts";
import { DumpRank, DumpRankStack } from "../../infra/index.ts";
import { definition } from "../../statemachine/definition.ts";

function synthesized(propsIn = () => undefined) {
  const stack = new Stack(new App(), "Test");
  new DumpRank(stack, "Rank", propsIn(stack));
  return Template.fromStack(stack);
}

const plain = synthesized();
const propertiesOf = (template, type) =>
  Object.values(template.findResources(type)).map(({ Properties }) => Properties);
const statementsOf = (policies) => policies.flatMap(({ PolicyDocument }) => PolicyDocument.Statement);

/** The logical id and the properties of the function that runs a step. */
function lambdaOf(template, step) {
  return Object.entries(template.findResources("AWS::Lambda::Function"))
    .map(([id, { Properties }]) => ({ id, ...Properties }))
    .find(({ Description }) => Description.split(/[:,] /).includes(step));
}

function statementsFor(template, step) {
  const [role] = lambdaOf(template, step).Role["Fn::GetAtt"];
  return statementsOf(propertiesOf(template, "AWS::IAM::Policy").filter(({ Roles }) => Roles[0].Ref === role));
}

test("the deployed definition is the one that an embedded run interprets", () => {
  const [{ DefinitionString }] = propertiesOf(plain, "AWS::StepFunctions::StateMachine");
  const text = DefinitionString["Fn::Join"][1].map((part) => part["Fn::GetAtt"]?.[0] ?? part).join("");
  expect(JSON.parse(text)).toEqual(definition((step) => lambdaOf(plain, step).id));
});

test("with no props, every function is arm64, fits a new account, and logs JSON for a month", () => {
  for (const [step, { size }] of Object.entries(STEPS)) {
    expect(lambdaOf(plain, step)).toMatchObject({
      Architectures: ["arm64"],
      MemorySize: size === "large" ? 3008 : 1024,
      Timeout: 900,
      LoggingConfig: { LogFormat: "JSON" },
      Environment: { Variables: { DUMPRANK_MEMORY: "3008", DUMPRANK_CONCURRENCY: "10" } },
    });
  }
  plain.allResourcesProperties("AWS::Lambda::Function", { ReservedConcurrentExecutions: Match.absent() });
  plain.allResourcesProperties("AWS::Logs::LogGroup", { RetentionInDays: 30 });
});

test("the stack has no custom resource", () => {
  const types = Object.values(plain.toJSON().Resources).map(({ Type }) => Type);
  expect(types.filter((type) => /Custom/.test(type))).toEqual([]);
});

test("the context raises the sizes, and the planner is told", () => {
  const app = new App({ context: { memorySize: "10240", concurrency: "500" } });
  expect(lambdaOf(Template.fromStack(new DumpRankStack(app, "Large")), "parse")).toMatchObject({
    MemorySize: 10240,
    Environment: { Variables: { DUMPRANK_MEMORY: "10240", DUMPRANK_CONCURRENCY: "500" } },
  });
});

test.each([{ memorySize: 512 }, { memorySize: 20_000 }, { concurrency: 0 }, { concurrency: Number.NaN }])(
  "%j is refused, with what would do",
  (props) => expect(() => synthesized(() => props)).toThrow(/must be a whole number from/),
);

test("the bucket is private, encrypted and TLS-only; results stay, and all else expires", () => {
  plain.hasResource("AWS::S3::Bucket", { DeletionPolicy: "RetainExceptOnCreate", UpdateReplacePolicy: "Retain" });
  const [bucket] = propertiesOf(plain, "AWS::S3::Bucket");
  expect(Object.values(bucket.PublicAccessBlockConfiguration)).toEqual([true, true, true, true]);
  expect(JSON.stringify(bucket.BucketEncryption)).toContain("AES256");
  const { Rules } = bucket.LifecycleConfiguration;
  expect(Rules.filter((rule) => rule.ExpirationInDays).map(({ Prefix }) => Prefix)).toEqual([
    "work/",
    "uploads/",
    "wikis/",
  ]);
  expect(Rules.find(({ Prefix }) => Prefix === "wikis/").ExpirationInDays).toBeGreaterThan(31 + 7);
  expect(Rules.filter((rule) => rule.AbortIncompleteMultipartUpload && !rule.Prefix)).toHaveLength(1);
  expect(statementsOf(propertiesOf(plain, "AWS::S3::BucketPolicy"))).toMatchObject([
    { Effect: "Deny", Condition: { Bool: { "aws:SecureTransport": "false" } } },
  ]);
});

test("no role has a wildcard action, a managed policy, or a right to every resource", () => {
  const statements = statementsOf(propertiesOf(plain, "AWS::IAM::Policy"));
  expect(statements.length).toBeGreaterThan(10);
  for (const { Action, Resource } of statements) {
    expect(String(Action)).not.toContain("*");
    expect([Resource].flat()).not.toContain("*");
  }
  plain.allResourcesProperties("AWS::IAM::Role", { ManagedPolicyArns: Match.absent() });
});

test("only a step that deletes may delete, and then only work files, the mark of whole results and wikis' graphs", () => {
  const deletingGraphs = ["fetch", "diagnose"].map((step) => lambdaOf(plain, step).id);
  for (const [step, { calls }] of Object.entries(STEPS)) {
    const graphs = deletingGraphs.includes(lambdaOf(plain, step).id) ? ["/wikis/*"] : [];
    const deleting = statementsFor(plain, step).filter(({ Action }) => Action.includes("s3:DeleteObject"));
    expect(
      deleting
        .flatMap(({ Resource }) => Resource)
        .map((arn) => arn["Fn::Join"][1].at(-1))
        .sort(),
    ).toEqual(calls.includes("delete") ? ["/*/summary.json", ...graphs, "/work/*"] : []);
  }
});

test("another bucket may be read, and only read, by just the steps that read inputs", () => {
  const template = synthesized((stack) => ({
    readableBuckets: [Bucket.fromBucketName(stack, "Other", "other-bucket")],
  }));
  for (const [step, { readsInputs }] of Object.entries(STEPS)) {
    const granted = statementsFor(template, step).filter((statement) =>
      JSON.stringify(statement).includes("other-bucket"),
    );
    expect(granted.flatMap(({ Action }) => Action)).toEqual(readsInputs ? ["s3:GetObject", "s3:ListBucket"] : []);
  }
});

test("the state machine may run its Distributed Maps, without depending on that right", () => {
  const [[id, { Properties }]] = Object.entries(plain.findResources("AWS::IAM::Policy")).filter(([name]) =>
    name.includes("DistributedMaps"),
  );
  expect(statementsOf([Properties]).flatMap(({ Action }) => Action)).toEqual([
    "states:StartExecution",
    "states:DescribeExecution",
    "states:StopExecution",
  ]);
  expect(Object.values(plain.findResources("AWS::StepFunctions::StateMachine"))[0].DependsOn).not.toContain(id);
});

test("a failed execution raises an alarm that says what to do", () => {
  const template = synthesized((stack) => ({ alarmTopic: new Topic(stack, "Topic") }));
  const alarms = propertiesOf(template, "AWS::CloudWatch::Alarm");
  expect(alarms.find(({ MetricName }) => MetricName === "ExecutionsFailed")).toMatchObject({
    Threshold: 0,
    AlarmDescription: expect.stringContaining("dumprank status --stack Test"),
    AlarmActions: [{ Ref: expect.stringContaining("Topic") }],
  });
});

test("cdk-nag finds nothing, though it would find a careless bucket", () => {
  const findings = (more) => {
    const app = new App();
    more(new DumpRankStack(app, "Checked"));
    return new AwsSolutionsChecks(app).validateScope(app).violations.map(({ ruleName }) => ruleName);
  };
  expect(findings(() => {})).toEqual([]);
  expect(findings((stack) => new Bucket(stack, "Careless"))).toContain("AwsSolutions-S10");
});
