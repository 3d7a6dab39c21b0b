// The alarms that watch the schedule's function. The function reports other problems to the topic itself.
import { Duration, Stack } from "aws-cdk-lib";
import { Alarm, ComparisonOperator, Metric, TreatMissingData } from "aws-cdk-lib/aws-cloudwatch";
import type { IFunction } from "aws-cdk-lib/aws-lambda";
import type { Construct } from "constructs";
import { METRICS_NAMESPACE } from "../functions/base/deployment.ts";
import { STALE_METRIC } from "../functions/schedule/settings.ts";

const ABOVE_ZERO = { comparisonOperator: ComparisonOperator.GREATER_THAN_THRESHOLD, threshold: 0 };

/** Creates the alarm for a failed invocation of the schedule's function. */
export function createErrorAlarm(scope: Construct, lambda: IFunction): Alarm {
  return new Alarm(scope, "ErrorAlarm", {
    alarmDescription: [
      "The schedule's function failed, so a dump or an upload may be waiting. Its log has the cause.",
      `Mend that, and run \`dumprank check --stack ${Stack.of(scope).stackName}\`. See docs/runbook.md#erroralarm.`,
    ].join(" "),
    metric: lambda.metricErrors({ period: Duration.minutes(5) }),
    ...ABOVE_ZERO,
    evaluationPeriods: 1,
    treatMissingData: TreatMissingData.NOT_BREACHING,
  });
}

/**
 * Creates the alarm for a stale wiki. Missing data also raises it, because that means that the checks have stopped. It
 * evaluates two days, because a daily check can fall just outside a single one.
 */
export function createFreshnessAlarm(scope: Construct, staleDays: number): Alarm {
  const { stackName } = Stack.of(scope);
  return new Alarm(scope, "FreshnessAlarm", {
    alarmDescription: [
      `A wiki has had no new result for ${staleDays} days, or no check has run for two. \`dumprank check --stack ${stackName}\``,
      "checks now, and says where each wiki stands. See docs/runbook.md#freshnessalarm.",
    ].join(" "),
    metric: new Metric({
      namespace: METRICS_NAMESPACE,
      metricName: STALE_METRIC,
      dimensionsMap: { service: stackName },
      statistic: "Minimum",
      period: Duration.days(1),
    }),
    ...ABOVE_ZERO,
    evaluationPeriods: 2,
    treatMissingData: TreatMissingData.BREACHING,
  });
}
