// The entry point of the schedule's Lambda function. It implements the schedule's `Services` on AWS.
import { Logger } from "@aws-lambda-powertools/logger";
import { Metrics, MetricUnit } from "@aws-lambda-powertools/metrics";
import {
  DescribeExecutionCommand,
  ExecutionAlreadyExists,
  ExecutionDoesNotExist,
  SFNClient,
  StartExecutionCommand,
} from "@aws-sdk/client-sfn";
import { PublishCommand, SNSClient } from "@aws-sdk/client-sns";
import { type FunctionEnvironment, METRICS_NAMESPACE, type MirrorEnvironment } from "../base/deployment.ts";
import { handle, type ScheduleEvent } from "../schedule/handle.ts";
import type { Services } from "../schedule/services.ts";
import { type ScheduleEnvironment, type ScheduleReply, STALE_METRIC } from "../schedule/settings.ts";
import { S3Store } from "../store/s3.ts";
import { clientSettings } from "../store/s3-client.ts";

const environment = process.env as unknown as FunctionEnvironment & MirrorEnvironment & ScheduleEnvironment;
const { DUMPRANK_BUCKET: bucket, DUMPRANK_STACK: stack, DUMPRANK_MACHINE: stateMachineArn } = environment;
const logger = new Logger({ serviceName: stack });
const metrics = new Metrics({ namespace: METRICS_NAMESPACE, serviceName: stack });
const stepFunctions = new SFNClient(clientSettings());
const sns = new SNSClient(clientSettings());

const services: Omit<Services, "timeLeft"> = {
  store: new S3Store(bucket),
  bucket,
  stack,
  settings: JSON.parse(environment.DUMPRANK_SCHEDULE),
  mirror: { mirror: environment.DUMPRANK_MIRROR, contact: environment.DUMPRANK_CONTACT },
  now: () => new Date(),

  async start(name, request) {
    try {
      await stepFunctions.send(new StartExecutionCommand({ stateMachineArn, name, input: JSON.stringify(request) }));
      logger.info("execution started", { execution: name });
    } catch (error) {
      if (!(error instanceof ExecutionAlreadyExists)) throw error;
    }
  },

  async outcomeOf(name) {
    const executionArn = `${stateMachineArn.replace(":stateMachine:", ":execution:")}:${name}`;
    try {
      const {
        status = "RUNNING",
        error,
        cause,
      } = await stepFunctions.send(new DescribeExecutionCommand({ executionArn }));
      return { status, error, cause };
    } catch (error) {
      if (error instanceof ExecutionDoesNotExist) return undefined;
      throw error;
    }
  },

  async send(name, { kind, subject, text }) {
    // SNS requires a subject of under 100 characters, without control characters.
    const Subject = `dumprank: ${subject}`.replace(/[^ -~]/g, "?").slice(0, 99);
    const attribute = (value: string) => ({ DataType: "String", StringValue: value.replace(/\p{Cc}/gu, "?") });
    const MessageAttributes = { kind: attribute(kind), name: attribute(name) };
    await sns.send(
      new PublishCommand({ TopicArn: environment.DUMPRANK_TOPIC, Subject, Message: text, MessageAttributes }),
    );
    logger.info("notice sent", { kind, subject });
  },

  measureStale(wikis) {
    metrics.addMetric(STALE_METRIC, MetricUnit.Count, wikis);
    metrics.publishStoredMetrics();
  },
};

export function handler(event: ScheduleEvent, lambda: { getRemainingTimeInMillis(): number }): Promise<ScheduleReply> {
  return handle(event, { ...services, timeLeft: () => lambda.getRemainingTimeInMillis() });
}
