// The schedule's resources: one small Lambda function, its alarms, and its three triggers. These are a periodic rule,
// uploads under incoming/, and the ends of the executions that it started.
import { Annotations, ArnFormat, CfnOutput, Duration, Stack } from "aws-cdk-lib";
import type { Alarm } from "aws-cdk-lib/aws-cloudwatch";
import { SnsAction } from "aws-cdk-lib/aws-cloudwatch-actions";
import { Schedule as Rate, Rule } from "aws-cdk-lib/aws-events";
import { LambdaFunction } from "aws-cdk-lib/aws-events-targets";
import { PolicyStatement } from "aws-cdk-lib/aws-iam";
import type { Function as Lambda } from "aws-cdk-lib/aws-lambda";
import type { CfnBucket } from "aws-cdk-lib/aws-s3";
import type { ITopic } from "aws-cdk-lib/aws-sns";
import { EmailSubscription, LambdaSubscription } from "aws-cdk-lib/aws-sns-subscriptions";
import type { StateMachine } from "aws-cdk-lib/aws-stepfunctions";
import { Construct } from "constructs";
import { FOLDERS, type MirrorEnvironment } from "../functions/base/deployment.ts";
import {
  EXECUTION_PREFIX,
  SCHEDULE_FOLDERS,
  SCHEDULE_OUTPUTS,
  type ScheduleEnvironment,
} from "../functions/schedule/settings.ts";
import { integerProp } from "./integer-prop.ts";
import { type LambdaSettings, StepLambda } from "./lambdas.ts";
import { createErrorAlarm, createFreshnessAlarm } from "./schedule-alarms.ts";
import { parseScheduleProps, type ScheduleProps } from "./schedule-props.ts";
import { createTopic } from "./topic.ts";

/** English Wikipedia's join by item takes an estimated 3.5 GB, and that wiki grows. */
const MIN_MEMORY_SIZE_FOR_ALL = 5120;

/** The resources of `DumpRank` that the schedule uses. */
export interface PipelineResources {
  settings: LambdaSettings;
  machine: StateMachine;
  /** The function that copies dumps. */
  fetch: Lambda;
  /** The function that records the contact for the requests of `http(s)://` inputs. */
  survey: Lambda;
  topic: ITopic;
}

function addEnvironment(lambda: Lambda, environment: MirrorEnvironment | ScheduleEnvironment): void {
  for (const [name, value] of Object.entries(environment)) if (value) lambda.addEnvironment(name, value);
}

export class Schedule extends Construct {
  readonly function: Lambda;
  readonly alarms: readonly Alarm[];

  constructor(scope: Construct, id: string, props: ScheduleProps, pipeline: PipelineResources) {
    super(scope, id);
    const { machine, topic } = pipeline;
    const settings = parseScheduleProps(props);
    if (settings.wikis.includes("all") && pipeline.settings.memorySize < MIN_MEMORY_SIZE_FOR_ALL) {
      Annotations.of(this).addWarningV2(
        "dumprank:memoryForAllWikipedias",
        `One Lambda joins English Wikipedia's tables, and ${pipeline.settings.memorySize} MB is too little for that. ` +
          `For all Wikipedias, set memorySize to ${MIN_MEMORY_SIZE_FOR_ALL} or more.`,
      );
    }
    const needs = { size: "small", calls: ["read"] } as const;
    this.function = new StepLambda(
      this,
      "Lambda",
      "dumprank: the schedule",
      needs,
      pipeline.settings,
      "schedule",
    ).function;
    for (const lambda of [this.function, pipeline.fetch]) {
      addEnvironment(lambda, { DUMPRANK_MIRROR: props.mirror, DUMPRANK_CONTACT: props.contact });
    }
    addEnvironment(pipeline.survey, { DUMPRANK_CONTACT: props.contact });
    addEnvironment(this.function, {
      DUMPRANK_SCHEDULE: Stack.of(this).toJsonString(settings),
      DUMPRANK_MACHINE: machine.stateMachineArn,
      DUMPRANK_TOPIC: topic.topicArn,
    });
    this.grantPermissions(pipeline);
    this.listenToUploads(pipeline);

    const targets = [new LambdaFunction(this.function)];
    new Rule(this, "Ends", {
      description: "dumprank: a scheduled ranking has ended",
      eventPattern: {
        source: ["aws.states"],
        detailType: ["Step Functions Execution Status Change"],
        detail: {
          stateMachineArn: [machine.stateMachineArn],
          name: [{ prefix: EXECUTION_PREFIX }],
          status: ["SUCCEEDED", "FAILED", "TIMED_OUT", "ABORTED"],
        },
      },
      targets,
    });
    const alarms = [createErrorAlarm(this, this.function)];
    if (settings.wikis.length > 0) {
      const schedule = Rate.rate(Duration.minutes(integerProp("checkMinutes", props.checkMinutes ?? 1440, 1, 1440)));
      new Rule(this, "Check", { description: "dumprank: look for new dumps", schedule, targets });
      alarms.push(createFreshnessAlarm(this, settings.staleDays));
    }
    for (const alarm of alarms) alarm.addAlarmAction(new SnsAction(topic));
    this.alarms = alarms;
    if (props.email) topic.addSubscription(new EmailSubscription(props.email));

    new CfnOutput(this, SCHEDULE_OUTPUTS.function, {
      value: this.function.functionName,
      description: "Checks for new dumps, and publishes under ranks/",
    });
    new CfnOutput(this, SCHEDULE_OUTPUTS.topic, {
      value: topic.topicArn,
      description: "Is told of results and alarms",
    });
  }

  private grantPermissions({ settings: { bucket }, machine, topic }: PipelineResources): void {
    const { ranks, history } = SCHEDULE_FOLDERS;
    const keys = (...prefixes: string[]): string[] => prefixes.map((prefix) => bucket.arnForObjects(`${prefix}*`));
    const executions = Stack.of(this).formatArn({
      service: "states",
      resource: "execution",
      resourceName: `${machine.stateMachineName}:${EXECUTION_PREFIX}*`,
      arnFormat: ArnFormat.COLON_RESOURCE_NAME,
    });
    const grants: [actions: string[], resources: string[]][] = [
      // Leases are stored in hidden folders under the work prefix.
      [["s3:PutObject", "s3:AbortMultipartUpload"], keys(ranks, history, `${FOLDERS.work}.`)],
      [["s3:DeleteObject"], keys(ranks)],
      [["states:StartExecution"], [machine.stateMachineArn]],
      [["states:DescribeExecution"], [executions]],
    ];
    for (const [actions, resources] of grants)
      this.function.addToRolePolicy(new PolicyStatement({ actions, resources }));
    // This also grants the use of the topic's KMS key, if the user supplied an encrypted topic.
    topic.grantPublish(this.function);
  }

  /**
   * Invokes the function for uploads, through an SNS topic. A direct notification would be a circular dependency,
   * because the function refers to the bucket. EventBridge would receive, and bill for, an event for every work file.
   */
  private listenToUploads({ settings: { bucket } }: PipelineResources): void {
    const uploads = createTopic(this, "Uploads", "s3");
    const resource = bucket.node.defaultChild as CfnBucket;
    const filter = { s3Key: { rules: [{ name: "prefix", value: SCHEDULE_FOLDERS.incoming }] } };
    resource.notificationConfiguration = {
      topicConfigurations: [{ event: "s3:ObjectCreated:*", topic: uploads.topicArn, filter }],
    };
    // S3 sends a test message, which the topic's policy must already allow.
    resource.node.addDependency(uploads.node.findChild("Policy"));
    uploads.addSubscription(new LambdaSubscription(this.function));
  }
}
