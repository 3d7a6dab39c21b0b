// The CDK app that `cdk deploy` runs: one stack, checked against cdk-nag's AWS Solutions rules.
import { App, Validations } from "aws-cdk-lib";
import { AwsSolutionsChecks } from "cdk-nag";
import { DumpRankStack } from "./stack.ts";

const app = new App();
new DumpRankStack(app, app.node.tryGetContext("stackName") ?? "DumpRank");
Validations.of(app).addPlugins(new AwsSolutionsChecks(app));
