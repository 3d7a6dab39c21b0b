// The CDK construct that deploys dumprank, and its props.
import { CfnOutput } from "aws-cdk-lib";
import type { Alarm } from "aws-cdk-lib/aws-cloudwatch";
import type { Function as Lambda } from "aws-cdk-lib/aws-lambda";
import { RetentionDays } from "aws-cdk-lib/aws-logs";
import type { Bucket, IBucket } from "aws-cdk-lib/aws-s3";
import type { ITopic } from "aws-cdk-lib/aws-sns";
import type { StateMachine } from "aws-cdk-lib/aws-stepfunctions";
import { Construct } from "constructs";
import { OUTPUTS } from "../functions/base/deployment.ts";
import { SIZES, type Sizes } from "../functions/lambda/sizes.ts";
import { createBucket } from "./bucket.ts";
import { createFailureAlarm } from "./failure-alarm.ts";
import { integerProp } from "./integer-prop.ts";
import { createLambdas, type LambdaSettings } from "./lambdas.ts";
import { Schedule } from "./schedule.ts";
import type { ScheduleProps } from "./schedule-props.ts";
import { createStateMachine } from "./state-machine.ts";
import { createTopic } from "./topic.ts";

export interface DumpRankProps extends ScheduleProps {
  /**
   * The memory in MB of each function that holds bulk data, from 1,024 to 10,240.
   * Splits and shards are sized to fit it.
   * @default 3008, the most that a new account allows
   */
  readonly memorySize?: number;
  /**
   * How many tasks one execution runs at once, from 1 to 1,000. Keep it within the account's Lambda concurrency.
   * @default 10, the Lambda concurrency of a new account
   */
  readonly concurrency?: number;
  /**
   * Other buckets that `s3://` inputs may be read from.
   * @default none: only the construct's own bucket is readable
   */
  readonly readableBuckets?: readonly IBucket[];
  /**
   * How long the functions' logs are kept.
   * @default one month
   */
  readonly logRetention?: RetentionDays;
  /**
   * The SNS topic that receives the alarms and the schedule's notices.
   * @default a new topic
   */
  readonly alarmTopic?: ITopic;
}

function sizeProp(name: keyof Sizes, props: DumpRankProps): number {
  const { fallback, least, most } = SIZES[name];
  return integerProp(name, props[name] ?? fallback, least, most);
}

/** PageRank on Lambda, S3 and Step Functions. Start it with `dumprank rank --stack NAME`, or `{"inputs": ["s3://…"]}`. */
export class DumpRank extends Construct {
  /** Holds the results under `results/`, and outlives the stack. */
  readonly bucket: Bucket;
  readonly stateMachine: StateMachine;
  readonly functions: readonly Lambda[];
  readonly failureAlarm: Alarm;
  readonly topic: ITopic;
  readonly schedule: Schedule;

  constructor(scope: Construct, id: string, props: DumpRankProps = {}) {
    super(scope, id);
    this.bucket = createBucket(this);
    const settings: LambdaSettings = {
      bucket: this.bucket,
      readableBuckets: props.readableBuckets ?? [],
      memorySize: sizeProp("memorySize", props),
      concurrency: sizeProp("concurrency", props),
      logRetention: props.logRetention ?? RetentionDays.ONE_MONTH,
    };
    const lambdas = createLambdas(this, settings);
    this.functions = [...new Set(Object.values(lambdas))];
    this.stateMachine = createStateMachine(this, lambdas);
    this.topic = props.alarmTopic ?? createTopic(this, "Topic", "cloudwatch");
    this.failureAlarm = createFailureAlarm(this, this.stateMachine, this.topic);
    this.schedule = new Schedule(this, "Schedule", props, {
      settings,
      machine: this.stateMachine,
      fetch: lambdas.fetch,
      survey: lambdas.survey,
      topic: this.topic,
    });

    new CfnOutput(this, OUTPUTS.bucket, { value: this.bucket.bucketName, description: "Results are under results/" });
    new CfnOutput(this, OUTPUTS.stateMachine, {
      value: this.stateMachine.stateMachineArn,
      description: 'Start it with {"inputs": ["s3://BUCKET/KEY"]}',
    });
  }
}
