import { Duration, Stack } from "aws-cdk-lib";
import { Alarm, ComparisonOperator, TreatMissingData } from "aws-cdk-lib/aws-cloudwatch";
import { SnsAction } from "aws-cdk-lib/aws-cloudwatch-actions";
import type { ITopic } from "aws-cdk-lib/aws-sns";
import type { StateMachine } from "aws-cdk-lib/aws-stepfunctions";
import type { Construct } from "constructs";

/** Creates the alarm that notifies `topic` when an execution of the state machine fails. */
export function createFailureAlarm(scope: Construct, machine: StateMachine, topic: ITopic): Alarm {
  const alarm = new Alarm(scope, "FailureAlarm", {
    alarmDescription: [
      `A ranking failed, and published nothing. \`dumprank status --stack ${Stack.of(scope).stackName}\` lists the executions,`,
      "and with an execution's name it gives the cause. Mend that, and run the same command again.",
      "See docs/runbook.md#failurealarm.",
    ].join(" "),
    metric: machine.metricFailed({ period: Duration.minutes(5) }),
    comparisonOperator: ComparisonOperator.GREATER_THAN_THRESHOLD,
    threshold: 0,
    evaluationPeriods: 1,
    treatMissingData: TreatMissingData.NOT_BREACHING,
  });
  alarm.addAlarmAction(new SnsAction(topic));
  return alarm;
}
