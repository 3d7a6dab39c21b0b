import { Duration, RemovalPolicy, Validations } from "aws-cdk-lib";
import { BlockPublicAccess, Bucket, BucketEncryption } from "aws-cdk-lib/aws-s3";
import type { Construct } from "constructs";
import { FOLDERS, RETENTION_DAYS, WIKI_GRAPH_RETENTION_DAYS } from "../functions/base/deployment.ts";

/** Creates the bucket that serves as the store. It outlives the stack, and whatever can be made again expires. */
export function createBucket(scope: Construct): Bucket {
  const bucket = new Bucket(scope, "Bucket", {
    blockPublicAccess: BlockPublicAccess.BLOCK_ALL,
    encryption: BucketEncryption.S3_MANAGED,
    enforceSSL: true,
    removalPolicy: RemovalPolicy.RETAIN_ON_UPDATE_OR_DELETE,
    lifecycleRules: [
      { id: "Work files", prefix: FOLDERS.work, expiration: Duration.days(RETENTION_DAYS) },
      { id: "Uploads", prefix: FOLDERS.uploads, expiration: Duration.days(RETENTION_DAYS) },
      { id: "Wiki graphs", prefix: FOLDERS.wikiGraphs, expiration: Duration.days(WIKI_GRAPH_RETENTION_DAYS) },
      { id: "Unfinished uploads", abortIncompleteMultipartUploadAfter: Duration.days(2) },
    ],
  });
  Validations.of(bucket).acknowledge({
    id: "AwsSolutions-S1",
    reason: "Access logs would record every work file's reads, in a second bucket that costs money while idle.",
  });
  return bucket;
}
