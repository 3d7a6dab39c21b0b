import { Stack, type StackProps } from "aws-cdk-lib";
import { Bucket } from "aws-cdk-lib/aws-s3";
import { Topic } from "aws-cdk-lib/aws-sns";
import type { Construct } from "constructs";
import { DumpRank } from "./dumprank.ts";

/** A stack with one `DumpRank`, whose props come from the CDK context, as in `cdk deploy -c concurrency=200`. */
export class DumpRankStack extends Stack {
  readonly rank: DumpRank;

  constructor(scope: Construct, id: string, props?: StackProps) {
    super(scope, id, { description: "dumprank: PageRank on Lambda, S3 and Step Functions", ...props });
    this.rank = new DumpRank(this, "Rank", {
      memorySize: this.contextValue("memorySize", Number),
      concurrency: this.contextValue("concurrency", Number),
      logRetention: this.contextValue("logRetention", Number),
      readableBuckets: this.contextValue("readableBuckets", (names) =>
        names.split(",").map((name, index) => Bucket.fromBucketName(this, `Readable${index}`, name.trim())),
      ),
      alarmTopic: this.contextValue("alarmTopic", (arn) => Topic.fromTopicArn(this, "AlarmTopic", arn)),
      wikis: this.contextValue("wikis", (names) => names.split(/[\s,]+/).filter(Boolean)),
      contact: this.contextValue("contact", String),
      mirror: this.contextValue("mirror", String),
      email: this.contextValue("email", String),
      options: this.contextValue("options", JSON.parse),
      keepResults: this.contextValue("keepResults", Number),
      holdBelow: this.contextValue("holdBelow", Number),
      staleDays: this.contextValue("staleDays", Number),
      checkMinutes: this.contextValue("checkMinutes", Number),
    });
  }

  private contextValue<T>(name: string, convert: (text: string) => T): T | undefined {
    const value: unknown = this.node.tryGetContext(name);
    // A value from cdk.json may be an object, whereas `-c` gives the same value as JSON text.
    const isObject = value instanceof Object && !Array.isArray(value);
    return value === undefined ? undefined : convert(isObject ? JSON.stringify(value) : String(value));
  }
}
