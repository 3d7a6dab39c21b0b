import { readFileSync } from "node:fs";
import { App, Stack } from "aws-cdk-lib";
import { Annotations, Match, Template } from "aws-cdk-lib/assertions";
import { Key } from "aws-cdk-lib/aws-kms";
import { Topic } from "aws-cdk-lib/aws-sns";
import { AwsSolutionsChecks } from "cdk-nag";
import { expect, test } from "vitest";
import { DumpRank, DumpRankStack } from "../../infra/index.ts";
import { parseScheduleProps } from "../../infra/schedule-props.ts";

function synthesized(context) {
  const app = new App({ context });
  const template = Template.fromStack(new DumpRankStack(app, "Test"));
  const all = (type) => Object.values(template.findResources(`AWS::${type}`)).map(({ Properties }) => Properties);
  return { app, all };
}

const { app, all } = synthesized({
  wikis: "simplewiki, dewiki",
  contact: "ops@example.org",
  email: "me@example.org",
  options: '{"format":"sql"}',
});
const ratesIn = (rules) => rules.flatMap(({ ScheduleExpression }) => ScheduleExpression ?? []);

test("wikis bring a daily rule, and without them there is none", () => {
  expect(ratesIn(all("Events::Rule"))).toEqual(["rate(1 day)"]);
  expect(ratesIn(synthesized({}).all("Events::Rule"))).toEqual([]);
});

test("the schedule is given its settings, and the functions that start web requests the contact", () => {
  const named = all("Lambda::Function").filter(
    ({ Environment }) => Environment.Variables.DUMPRANK_CONTACT === "ops@example.org",
  );
  expect(named.map(({ Description }) => /survey|fetch|schedule/.exec(Description)[0])).toEqual([
    "survey",
    "fetch",
    "schedule",
  ]);
  expect(JSON.parse(named[2].Environment.Variables.DUMPRANK_SCHEDULE)).toEqual({
    ...{ wikis: ["simplewiki", "dewiki"], options: { format: "sql" } },
    ...{ keepResults: 12, holdBelow: 0.8, staleDays: 45 },
  });
});

test("every alarm tells the topic that the email is subscribed to, and names its entry in the runbook", () => {
  const { TopicArn } = all("SNS::Subscription").find(
    ({ Protocol, Endpoint }) => Protocol === "email" && Endpoint === "me@example.org",
  );
  const alarms = all("CloudWatch::Alarm");
  expect(alarms.map(({ AlarmActions }) => AlarmActions)).toEqual(Array(3).fill([TopicArn]));
  const entries = [...readFileSync("docs/runbook.md", "utf8").matchAll(/^## (\w+)$/gm)].map(([, name]) =>
    name.toLowerCase(),
  );
  const named = alarms.map(
    ({ AlarmDescription }) => /dumprank \w+ --stack Test.*runbook\.md#(\w+)/.exec(AlarmDescription)[1],
  );
  expect(entries.sort()).toEqual([...named, "failed", "held", "unreachable", "stale"].sort());
  expect(alarms.find(({ MetricName }) => MetricName === "StaleWikis").TreatMissingData).toBe("breaching");
});

test("the schedule may use the key of an encrypted topic", () => {
  const stack = new Stack(new App(), "Test");
  new DumpRank(stack, "Rank", { alarmTopic: new Topic(stack, "Own", { masterKey: new Key(stack, "Key") }) });
  const policies = Object.entries(Template.fromStack(stack).findResources("AWS::IAM::Policy"));
  const [, { Properties }] = policies.find(([id]) => id.startsWith("RankSchedule"));
  expect(Properties.PolicyDocument.Statement.flatMap(({ Action }) => Action)).toEqual(
    expect.arrayContaining(["sns:Publish", "kms:Decrypt", "kms:GenerateDataKey*"]),
  );
});

test("cdk-nag finds nothing in a stack with a schedule", () => {
  expect(new AwsSolutionsChecks(app).validateScope(app).violations).toEqual([]);
});

test.each([
  [{ wikis: ["simplewiki"] }, /needs a contact/],
  [{ wikis: ["en.wikipedia.org"], contact: "a@example.org" }, /database names/],
  [{ mirror: "example.org" }, /not a web address/],
  [{ holdBelow: 80 }, /from 0 to 1/],
  [{ keepResults: 0 }, /from 1 to 500/],
  [{ options: { damping: 2 } }, /--damping/],
  [{ options: { format: "edges" } }, /xml or sql/],
])("%j is refused before it is deployed", (props, message) => expect(() => parseScheduleProps(props)).toThrow(message));

test.each([
  [["all"], undefined, 1],
  [["all"], 5120, 0],
  [["enwiki"], undefined, 0],
])("wikis %j with a memorySize of %s get %i warnings about memory", (wikis, memorySize, count) => {
  const stack = new Stack(new App(), "Test");
  new DumpRank(stack, "Rank", { wikis, memorySize, contact: "ops@example.org" });
  const warnings = Annotations.fromStack(stack).findWarning("*", Match.stringLikeRegexp("set memorySize to 5120"));
  expect(warnings).toHaveLength(count);
});
