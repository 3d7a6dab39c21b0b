import { ArnFormat, Stack, Validations } from "aws-cdk-lib";
import { Policy, PolicyStatement } from "aws-cdk-lib/aws-iam";
import type { IFunction } from "aws-cdk-lib/aws-lambda";
import { DefinitionBody, StateMachine } from "aws-cdk-lib/aws-stepfunctions";
import type { Construct } from "constructs";
import type { StepName } from "../functions/pipeline/step-table.ts";
import { definition } from "../statemachine/definition.ts";

/** Creates the state machine, from the same definition that an embedded run interprets. */
export function createStateMachine(scope: Construct, lambdas: Record<StepName, IFunction>): StateMachine {
  const stack = Stack.of(scope);
  const machine = new StateMachine(scope, "StateMachine", {
    definitionBody: DefinitionBody.fromString(stack.toJsonString(definition((step) => lambdas[step].functionArn))),
  });
  machine.addToRolePolicy(
    new PolicyStatement({
      actions: ["lambda:InvokeFunction"],
      resources: [...new Set(Object.values(lambdas))].map((lambda) => lambda.functionArn),
    }),
  );

  // A Distributed Map runs its items as child executions of the same machine, named MACHINE/MAP:ID. The machine depends
  // on its role's default policy, so statements that refer to the machine need a separate policy to avoid a cycle.
  const executions = (suffix: string): string =>
    stack.formatArn({
      service: "states",
      resource: "execution",
      resourceName: machine.stateMachineName + suffix,
      arnFormat: ArnFormat.COLON_RESOURCE_NAME,
    });
  const children = new Policy(scope, "DistributedMaps", {
    roles: [machine.role],
    statements: [
      new PolicyStatement({ actions: ["states:StartExecution"], resources: [machine.stateMachineArn] }),
      new PolicyStatement({
        actions: ["states:DescribeExecution", "states:StopExecution"],
        resources: [executions(":*"), executions("/*")],
      }),
    ],
  });

  Validations.of(children).acknowledge({
    id: "AwsSolutions-IAM5",
    reason: "Step Functions names the executions of a Distributed Map; the * covers only this machine's.",
  });
  Validations.of(machine).acknowledge(
    {
      id: "AwsSolutions-SF1",
      reason:
        "A Standard execution keeps its history for 90 days, and log delivery needs permissions on every resource.",
    },
    { id: "AwsSolutions-SF2", reason: "Each task logs its time and traffic, which is all that a trace would add." },
  );
  return machine;
}
