"""Runs LocalStack's Node.js Lambdas as plain processes, where there is no Docker. Memory and IAM are not enforced."""

import json
import os
import select
import signal
import subprocess
import tempfile
from pathlib import Path

from localstack import config
from localstack.services.lambda_.invocation.lambda_models import InvocationResult
from localstack.services.lambda_.invocation.plugins import RuntimeExecutorPlugin
from localstack.services.lambda_.invocation.runtime_executor import RuntimeExecutor

RUNTIME = Path(__file__).with_name("runtime.mjs")


class NodeExecutor(RuntimeExecutor):
    """One Lambda execution environment: a Node.js process that is reused, and is replaced if it dies."""

    process = None

    def start(self, env_vars):
        code = str(self.function_version.config.code.get_unzipped_code_location())
        self.environment = {
            **{name: str(value) for name, value in env_vars.items()},
            **json.loads(os.environ["NODE_EXECUTOR_ENVIRONMENT"]),
            "LAMBDA_TASK_ROOT": code,
            "TMPDIR": tempfile.gettempdir(),
        }

    def spawn(self):
        replies, reply_end = os.pipe()
        with tempfile.NamedTemporaryFile("ab") as log:
            self.log = open(log.name, errors="replace")
            self.process = subprocess.Popen(
                [os.environ["NODE_EXECUTOR_NODE"], RUNTIME, str(reply_end)],
                cwd=self.environment["LAMBDA_TASK_ROOT"],
                env=self.environment,
                bufsize=0,
                stdin=subprocess.PIPE,
                stdout=log,
                stderr=log,
                pass_fds=[reply_end],
            )
        os.close(reply_end)
        self.replies = open(replies, "rb")

    def invoke(self, payload):
        if self.process is None or self.process.poll() is not None:
            self.spawn()
        seconds = self.function_version.config.timeout
        self.process.stdin.write(json.dumps({**payload, "seconds": seconds}).encode() + b"\n")
        poll = select.poll()
        poll.register(self.replies, select.POLLIN)
        if not poll.poll(seconds * 1000):
            reply = self.crashed("Sandbox.Timedout", f"Task timed out after {seconds}.00 seconds")
        elif (line := self.replies.readline()).endswith(b"\n"):
            reply = json.loads(line)
        else:
            status = self.process.wait()
            cause = "signal: killed" if status == -signal.SIGKILL else f"exit status {status}"
            reply = self.crashed("Runtime.ExitError", f"Runtime exited with error: {cause}")
        logs = f"START RequestId: {payload['invoke-id']}\n{self.get_logs()}"
        return InvocationResult(payload["invoke-id"], json.dumps(reply["body"]).encode(), reply["failed"], logs)

    def crashed(self, error_type, message):
        """Kills the process, and returns the error that Lambda reports for a time-out or a crash."""
        self.stop()
        return {"failed": True, "body": {"errorType": error_type, "errorMessage": message}}

    def stop(self):
        if self.process is not None:
            self.process.kill()
            self.process.wait()

    def get_logs(self):
        return self.log.read() if self.process else ""

    def get_address(self):
        return "127.0.0.1"

    def get_endpoint_from_executor(self):
        return "127.0.0.1"

    def get_runtime_endpoint(self):
        return f"http://127.0.0.1:{config.GATEWAY_LISTEN[0].port}"

    @classmethod
    def prepare_version(cls, function_version):
        function_version.config.code.prepare_for_execution()

    @classmethod
    def cleanup_version(cls, function_version):
        """LocalStack removes the unpacked code itself."""


class NodeExecutorPlugin(RuntimeExecutorPlugin):
    name = "node"

    def load(self, *args, **kwargs):
        return NodeExecutor
